using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Gives the stored term of an elected renewal its code, so that nothing is found by a label.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224000000_LimitTermCodes")]
internal sealed class LimitTermCodes : Migration
{
    private const string Label = "\"label\": \"Long-term CRRs that end, elected for this tier\"";
    private const string Code = "\"code\": \"elected-renewal\", ";

    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql(Replace(Label, Code + Label));

    protected override void Down(MigrationBuilder migrationBuilder) => migrationBuilder.Sql(Replace(Code, ""));

    private static string Replace(string text, string with) =>
        $"UPDATE limit_sheets SET limits = replace(limits::text, '{text}', '{with}')::jsonb WHERE step = 'long-term-window';";
}
