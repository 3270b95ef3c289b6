using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Gives each revision its own endings, and keeps the lists of verified sources that are replaced.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224170000_KeepEarlierRevisions")]
internal sealed class KeepEarlierRevisions : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql(
            """
            ALTER TABLE endings DROP CONSTRAINT pk_endings, ADD CONSTRAINT pk_endings PRIMARY KEY (crr_id, cause, revision);
            ALTER TABLE verified_sources ADD added_at timestamptz, ADD replaced_at timestamptz;
            """
        );
}
