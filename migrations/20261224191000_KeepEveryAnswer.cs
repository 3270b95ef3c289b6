using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Lets an idempotency key keep any route's answer. Those kept before were all finished, and JSON.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224191000_KeepEveryAnswer")]
internal sealed class KeepEveryAnswer : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql(
            """
            ALTER TABLE kept_answers
                ADD status integer NOT NULL DEFAULT 200,
                ADD media_type text DEFAULT 'application/json; charset=utf-8',
                ADD tag text,
                ADD finished boolean NOT NULL DEFAULT true
            """
        );

    protected override void Down(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql("ALTER TABLE kept_answers DROP status, DROP media_type, DROP tag, DROP finished");
}
