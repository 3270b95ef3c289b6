using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Lets an attempt name the case that it froze, so that one which fails to clear can be downloaded.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224164000_AttemptCase")]
internal sealed class AttemptCase : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.AddColumn<string>("frozen_case", "step_attempts", type: "text", nullable: true);

    protected override void Down(MigrationBuilder migrationBuilder) =>
        migrationBuilder.DropColumn("frozen_case", "step_attempts");
}
