using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>Chains the publications that are there already, and puts the planned grid changes and settlements in order.</summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224163400_ChainTheLedger")]
internal sealed class ChainTheLedger : Migration
{
    private static readonly string[] Tables = ["accepted_breaches", "ledger_audits", "ledger_links"];

    protected override void Up(MigrationBuilder migrationBuilder)
    {
        // The hash is that of LedgerLink.HashOf. Who was barred at each moment is known only from the audit log, and one
        // barred at the very moment of a publication gets the benefit of the doubt.
        migrationBuilder.Sql(
            """
            CREATE FUNCTION pg_temp.hashed(VARIADIC fields text[]) RETURNS text LANGUAGE sql
            RETURN encode(sha256(convert_to(array_to_string(fields, E'\t', ''), 'UTF8')), 'hex');

            CREATE TEMPORARY TABLE standing_changes ON COMMIT DROP AS
            SELECT id, at, subject, action LIKE 'credit-%' AS is_credit,
                   CASE WHEN action LIKE 'credit-%' THEN action IN ('credit-default', 'credit-ended')
                        ELSE detail ~ '; registered: False; NDA: \w+$' END AS bars
            FROM audit_log
            WHERE action IN (
                'add-participant', 'change-participant', 'credit-good', 'credit-called', 'credit-default', 'credit-ended');

            DO $$
            DECLARE
                published record;
                place bigint := 0;
                head text := '';
            BEGIN
                FOR published IN SELECT * FROM publications ORDER BY at, revision, ctid LOOP
                    place := place + 1;
                    head := pg_temp.hashed(
                        head, published.cause, published.revision::text,
                        (extract(epoch FROM published.at) * 1000000)::bigint::text, published.approved_by, published.reason,
                        (SELECT string_agg(line, '' ORDER BY line COLLATE "C") FROM (
                            SELECT pg_temp.hashed(
                                id, holder, source, sink, (mw * 1000)::bigint::text, hedge, tou,
                                to_char(first_day, 'YYYY-MM-DD'), to_char(last_day, 'YYYY-MM-DD'), origin, hub, held_for)
                            FROM ledger WHERE cause = published.cause AND revision = published.revision
                            UNION ALL
                            SELECT pg_temp.hashed(crr_id, to_char(last_day, 'YYYY-MM-DD'))
                            FROM endings WHERE cause = published.cause AND revision = published.revision
                        ) lines (line)));
                    INSERT INTO ledger_links (number, cause, revision, hash, barred)
                    VALUES (place, published.cause, published.revision, head, ARRAY(
                        SELECT DISTINCT subject FROM (
                            SELECT DISTINCT ON (subject, is_credit) * FROM standing_changes
                            WHERE at <= published.at ORDER BY subject, is_credit, id DESC
                        ) latest
                        WHERE bars AND at < published.at AND published.revision = 1));
                END LOOP;
            END $$;

            DROP FUNCTION pg_temp.hashed;

            UPDATE steps SET needs = needs || (process || '/grid-changes')
            WHERE name = 'settlement' AND NOT (process || '/grid-changes') = ANY (needs);

            UPDATE steps SET needs = needs || earlier.key
            FROM (
                SELECT id, to_char(to_date(process, 'YYYY-MM') - interval '1 month', 'YYYY-MM') || '/grid-changes' AS key
                FROM steps WHERE name = 'grid-changes'
            ) earlier
            WHERE earlier.id = steps.id AND NOT earlier.key = ANY (needs);
            """
        );
        foreach (var table in Tables)
        {
            migrationBuilder.Sql(
                $"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} EXECUTE FUNCTION refuse_change();"
            );
        }
    }

    protected override void Down(MigrationBuilder migrationBuilder)
    {
        foreach (var table in Tables)
            migrationBuilder.Sql($"DROP TRIGGER append_only ON {table};");
        migrationBuilder.Sql("DELETE FROM ledger_links;");
    }
}
