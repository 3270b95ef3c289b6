using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Lets a step be one of the desk's own, and a window keep its share.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224191500_ProcessParts")]
internal sealed class ProcessParts : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.AddColumn<string>("desk", "steps", type: "jsonb", nullable: true);
        migrationBuilder.AddColumn<decimal>("reach", "steps", type: "numeric", nullable: true);
    }

    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropColumn("desk", "steps");
        migrationBuilder.DropColumn("reach", "steps");
    }
}
