using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace CrrScheduler.Migrations;

/// <summary>
/// Gives notices their details. Users who never chose their mail get today's defaults; those who chose keep every window.
/// </summary>
[DbContext(typeof(CrrDb))]
[Migration("20261224193000_NoticeDetails")]
internal sealed class NoticeDetails : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql(
            """
            ALTER TABLE notices ADD details jsonb;
            ALTER TABLE subscriptions ADD all_windows boolean NOT NULL DEFAULT false;

            UPDATE subscriptions SET all_windows = true FROM users
            WHERE users.id = user_id AND channel = 'Mail' AND 'Windows' = ANY (topics)
              AND EXISTS (SELECT FROM audit_log WHERE action = 'choose-mail' AND subject = users.user_name);

            UPDATE subscriptions SET topics = array_remove(topics, 'Windows') || ARRAY['Windows', 'Submissions'] FROM users
            WHERE users.id = user_id AND channel = 'Mail' AND users.participant_id IS NOT NULL AND 'Migration' = ANY (topics)
              AND NOT EXISTS (SELECT FROM audit_log WHERE action = 'choose-mail' AND subject = users.user_name);
            """
        );

    protected override void Down(MigrationBuilder migrationBuilder) =>
        migrationBuilder.Sql(
            """
            UPDATE subscriptions SET topics = array_remove(topics, 'Submissions');
            ALTER TABLE subscriptions DROP all_windows;
            ALTER TABLE notices DROP details;
            """
        );
}
