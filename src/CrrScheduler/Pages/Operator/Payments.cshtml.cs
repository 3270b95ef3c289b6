using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Payments", 72)]
internal sealed class BalancesPage(MoneyAccounts accounts) : SitePage
{
    public IReadOnlyList<HolderBalance> Balances { get; private set; } = [];

    public IReadOnlyList<AccountTotal> Totals { get; private set; } = [];

    protected override async Task LoadAsync()
    {
        Balances =
        [
            .. (await accounts.BalancesAsync()).OrderBy(balance => balance.DueFromHolder + balance.DueToHolder == 0),
        ];
        Totals = await accounts.TotalsAsync();
    }
}
