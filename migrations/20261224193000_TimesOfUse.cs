using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Lets a CRR name the definition of its time of use. Those already issued have the calendar's first, which is null.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224193000_TimesOfUse")]
internal sealed class TimesOfUse : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.AddColumn<int>("tou_from", "ledger", type: "integer", nullable: true);

    protected override void Down(MigrationBuilder migrationBuilder) => migrationBuilder.DropColumn("tou_from", "ledger");
}
