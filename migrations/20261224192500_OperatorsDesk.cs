using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Adds the reason for an input's version, skipped steps, first signatures and the topic of market notices.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224192500_OperatorsDesk")]
internal sealed class OperatorsDesk : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql(
            """
            ALTER TABLE inputs ADD reason text NOT NULL DEFAULT '';
            ALTER TABLE steps ADD skipped boolean NOT NULL DEFAULT FALSE;
            CREATE TABLE signatures (
                kind text NOT NULL,
                subject text NOT NULL,
                token text NOT NULL,
                title text NOT NULL,
                draft text,
                by text NOT NULL,
                reason text NOT NULL,
                at timestamp with time zone NOT NULL,
                CONSTRAINT pk_signatures PRIMARY KEY (kind, subject)
            );

            -- Whoever follows the schedule by mail would miss a market notice. A webhook gets only what it asked for.
            UPDATE subscriptions SET topics = topics || '{Announcements}' WHERE channel = 'Mail' AND 'Schedule' = ANY (topics);

            -- A version is a stored file, so InputsUpgrade makes the first of the participants and of the holdings.
            INSERT INTO pending_upgrades (name) SELECT 'input-versions' FROM market_state;
            """
        );

    protected override void Down(MigrationBuilder migrationBuilder) =>
        throw new NotSupportedException("An earlier release cannot read the versions and the notices that this one keeps.");
}
