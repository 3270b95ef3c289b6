using System.Text;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Market.Trades;
using NodaTime;
using static CrrScheduler.Market.Tests.Year2028;

namespace CrrScheduler.Market.Tests;

/// <summary>
/// From 2028 HE10 to HE16 are midday: in one calendar on the on-peak days, and in the other on every day. March 2028 has 27
/// on-peak days and 4 Sundays, so the old on-peak's 432 hours are 243 on-peak and 189 midday, and Sundays add 28 midday hours.
/// </summary>
public class ChangingHoursTests
{
    private static readonly MarketCalendar Even = WithMidday("Monday to Saturday");
    private static readonly MarketCalendar Uneven = WithMidday("[Monday to Sunday, holidays]");
    private static readonly ProcessId Month = ProcessId.Monthly(2028, 3);
    private static readonly Crr Old = Held("GEN", "NORTH", 100, Origin.LongTerm, In(2028));
    private static readonly Crr OldOff = Old with { Id = "OFF", Tou = TimeOfUse.Off, Mw = MW(40) };

    public static MarketCalendar WithMidday(string days) =>
        CalendarFile.Read(
            new InputFile(
                "midday.yaml",
                Encoding.UTF8.GetBytes(
                    $"{CalendarFile.Default.Text()}\ntimes-of-use-from:\n  2028:\n    midday-peak:\n      days: {days}\n      hours: HE10 to HE16\n"
                )
            )
        );

    [Fact]
    public void An_older_crr_loads_the_grid_in_each_time_of_use_that_has_its_hours()
    {
        Assert.Equal(["100.000 Obligation"], Fixed(Even, TimeOfUse.On, Old));
        Assert.Equal(["100.000 Obligation"], Fixed(Even, TimeOfUse.Midday, Old));
        Assert.Empty(Fixed(Even, TimeOfUse.Off, Old));
    }

    [Fact]
    public void Where_it_has_only_some_of_the_hours_it_takes_room_and_gives_no_counterflow()
    {
        Assert.Equal(["100.000 Option"], Fixed(Uneven, TimeOfUse.Midday, Old));
        Assert.Equal(["40.000 Obligation", "60.000 Option"], Fixed(Uneven, TimeOfUse.Midday, Old, OldOff));
        Assert.Empty(Fixed(Uneven, TimeOfUse.Midday, Old, Old.GivenUp() with { Id = "LOST" }));
    }

    [Fact]
    public void A_long_term_award_keeps_its_markets_hours_and_must_fit_beside_newer_crrs_in_them()
    {
        var hours = Even.TimesOfUse.During(In(2027), TimeOfUse.On).On(In(2029));

        Assert.Null(
            Issuance.For(MarketName.Parse("ALLOC_AN_2027_LT"), MarketPeriod.Season(2029, 1), TimeOfUse.On, Even).TouFrom
        );
        Assert.Equal(
            2028,
            Issuance.For(MarketName.Parse("ALLOC_AN_2028_LT"), MarketPeriod.Season(2029, 1), TimeOfUse.On, Even).TouFrom
        );
        Assert.Equal(
            (MW(7), Hedge.Option),
            FixedCrrs
                .For([New(TimeOfUse.Midday, 7) with { Term = In(2029) }], hours)
                .Select(row => (row.Mw, row.Hedge))
                .Single()
        );
    }

    [Fact]
    public void It_is_paid_for_exactly_its_own_hours()
    {
        Crr[] crrs = [Old, OldOff, New(TimeOfUse.On, 1), New(TimeOfUse.Midday, 1), New(TimeOfUse.Off, 1)];

        Assert.Equal(
            [432, 311, 243, 217, 283],
            new Payments(Prices(Uneven)).Of([.. crrs.Select(Position.Of)]).Select(paid => paid.Hours)
        );
    }

    [Fact]
    public void It_can_be_sold_in_a_time_of_use_of_which_it_has_every_hour()
    {
        Assert.Equal([MW(100), Mw.Zero, MW(100)], Even.TimesOfUse.In(2028).Select(tou => Free(Even, tou, Old)));
        Assert.Equal([MW(100), Mw.Zero, Mw.Zero], Uneven.TimesOfUse.In(2028).Select(tou => Free(Uneven, tou, Old)));
        Assert.Equal(MW(40), Free(Uneven, TimeOfUse.Midday, Old, OldOff));
    }

    [Fact]
    public void What_was_sold_of_its_hours_cannot_be_traded_whole()
    {
        Crr[] held = [Old, New(TimeOfUse.Midday, 30).GivenUp()];
        var whole = new Lot("GEN", "NORTH", MW(70), TimeOfUse.On, Month.Term.Start, Month.Term.End)
        {
            HoursOf = 2025,
        }.Under(Even.TimesOfUse);

        Assert.Equal((2027, null), (whole.HoursOf, whole.TouFrom));
        Assert.Null(whole.Obstacle("LSE", held, [], Even.TimesOfUse));
        Assert.Contains("holds 70.000 MW", (whole with { Mw = MW(70.001) }).Obstacle("LSE", held, [], Even.TimesOfUse));
        Assert.Equal(MW(100), Free(Even, TimeOfUse.On, held));
    }

    [Fact]
    public void Hours_that_were_sold_bear_no_fee()
    {
        var positions = Position.Net([Old, New(TimeOfUse.Midday, 100).GivenUp()], Month.Term, Even.TimesOfUse);
        var payments = new Payments(Prices(Even)).Of(positions);

        Assert.Equal([new Payment(243, 24_300)], payments);
        Assert.Equal(-121.50m, Assert.Single(Charges.HoldingFees(positions, payments, new FeeRules())).Amount);
    }

    [Fact]
    public void A_crr_is_cut_into_newer_times_of_use_only_from_their_first_year()
    {
        var years = Old with { Term = new(new(2027, 1, 1), new(2028, 12, 31)) };

        var positions = Position.Net(
            [years, New(TimeOfUse.Midday, 1)],
            new(new(2027, 6, 1), LocalDate.MaxIsoValue),
            Even.TimesOfUse
        );

        Assert.Equal(
            (TimeOfUse.On, null, null),
            positions
                .Where(each => each.Term.Start.Year == 2027)
                .Select(each => (each.Tou, each.TouFrom, each.HoursNote))
                .Single()
        );
        Assert.Equal(
            [MW(100), MW(101)],
            positions.Where(each => each.Term.Contains(Month.Term)).Select(each => each.Mw)
        );
    }

    [Fact]
    public void Netting_across_definitions_leaves_each_hour_with_the_mw_that_it_had() =>
        Assert.All(Enumerable.Range(0, 20), seed =>
        {
            var random = new Random(seed);
            var crrs = Enumerable
                .Range(0, 6)
                .Select(_ =>
                {
                    var (tou, from) = Uneven.TimesOfUse.Hours[random.Next(5)];
                    var crr = Old with
                    {
                        Tou = tou,
                        TouFrom = from,
                        Mw = MW(random.Next(1, 4)),
                        Term = Month.Term with { Start = new(2028, 3, random.Next(1, 20)) },
                    };
                    return random.Next(2) == 0 ? crr : crr.GivenUp();
                })
                .ToList();

            var positions = Position.Net(crrs, Month.Term, Uneven.TimesOfUse);

            Assert.All(Uneven.HoursOf(Month.Term), hour =>
            {
                var was = California.TouAt(hour.Start);
                var now = hour.HourEnding is >= 10 and <= 16 ? TimeOfUse.Midday : was;
                var net = crrs.Where(crr =>
                        crr.Term.Contains(hour.Date) && crr.Tou == (crr.TouFrom is null ? was : now)
                    )
                    .Sum(crr => crr.Source == "GEN" ? crr.Mw : -crr.Mw);
                Assert.Equal(
                    net,
                    positions
                        .Where(each => each.Covers(hour))
                        .Select(each => each.Source == "GEN" ? each.Mw : -each.Mw)
                        .SingleOrDefault()
                );
            });
        });

    [Theory]
    [InlineData(TimeOfUse.On, 150, 450)]
    [InlineData(TimeOfUse.Midday, 150, 450)]
    [InlineData(TimeOfUse.Off, 80, 600)]
    public void Each_new_time_of_use_renews_and_counts_the_old_one_that_had_most_of_its_hours(
        TimeOfUse tou,
        int renewable,
        int tier2
    )
    {
        // On-peak, 50 of last year's 200 MW went on to the long term, and 100 MW of older long-term CRRs still run.
        Crr[] held =
        [
            Seasonal("GEN", "NORTH", 200, 2027),
            Seasonal("GEN", "NORTH", 80, 2027) with
            {
                Tou = TimeOfUse.Off,
            },
            .. LongTerm("GEN", "NORTH", 50, 2028, 2036),
            .. LongTerm("TIE", "NORTH", 100, 2027, 2030),
        ];
        var year = new AnnualLimits(Uneven, held, Places, Rules);
        var eligible = year.EligibleQuantity(Metric(1200) with { Tou = tou }, Mw.Zero);

        var limit = year.Tier1(
            eligible,
            new Renewals(Uneven, held, new Dictionary<string, LocalDate>(), [], Places, Rules)
        );

        Assert.Equal((tou, "GEN", MW(renewable)), (limit.Tou, limit.Paths!.Single().Source, limit.Mw));
        Assert.Equal(MW(tier2), year.Tier2(eligible).Mw);
    }

    [Fact]
    public void An_older_crr_that_ends_is_renewed_in_both_of_its_successors()
    {
        var renewals = new Renewals(
            Even,
            [.. LongTerm("GEN", "NORTH", 50, 2020, 2028)],
            new Dictionary<string, LocalDate>(),
            [],
            Places,
            Rules
        );

        Assert.Equal(
            [MW(50), Mw.Zero, MW(50)],
            Even.TimesOfUse.In(2028).Select(tou => renewals.Expiring(Metric(0) with { Tou = tou }).Sum(cap => cap.Mw))
        );
    }

    [Fact]
    public void Past_load_is_measured_in_the_hours_of_the_year_that_it_is_for()
    {
        var days = In(2026);
        var load = HourlyLoad.From(
            "NORTH",
            Even.StartOf(days.Start),
            [.. Even.HoursOf(days).Select(hour => (decimal)hour.HourEnding)]
        );

        Assert.Equal(
            [MW(22), MW(24), MW(16)],
            Even.TimesOfUse.In(2028)
                .Select(tou => LoadMetric.Of(load, Even, days, Even.TimesOfUse.Of(tou, 2028), Rules).Metric)
        );
    }

    [Fact]
    public void Crrs_migrate_with_their_own_hours_on_rates_that_know_no_midday()
    {
        var filed = ClassRates.WithStandIns(
            new(
                [new(new("UDC", "Homes", "LSE", "OTHER", 10), "")],
                [new(new("UDC", "LSE", "Homes", 100), "")],
                [new("UDC", "Homes", 1, TimeOfUse.On, 2), new("UDC", "Homes", 1, TimeOfUse.Off, 1)]
            ),
            Even.TimesOfUse
        );
        Crr[] held =
        [
            Old,
            New(TimeOfUse.On, 50) with
            {
                Origin = Origin.LongTerm,
            },
            New(TimeOfUse.Midday, 30) with
            {
                Origin = Origin.Seasonal,
            },
        ];

        var moves = new Migration(Month.Term.Start, Even, held, new[] { "NORTH" }.ToLookup(_ => "UDC")).Moves(
            new UdcLoads(filed).Losses(new(filed.Transfers, []), [])
        );

        Assert.Equal(2, filed.Rates.Single(rate => rate.Tou == TimeOfUse.Midday).KwPerCustomer);
        Assert.Equal(
            [
                (new(TimeOfUse.On), MW(10)),
                (new(TimeOfUse.On, 2028), MW(5)),
                (new TouHours(TimeOfUse.Midday, 2028), MW(3)),
            ],
            moves.Select(move => (move.Gained.Hours, move.Gained.Mw))
        );
        Assert.Empty(ConservedCheck.Of("", moves.SelectMany(move => new[] { move.Gained, move.Lost })));
    }

    [Fact]
    public void Each_definition_has_its_own_history_and_hours_without_one_carry_a_whole_day()
    {
        var march = ProcessId.Monthly(2027, 3);
        var rules = Rules.Credit with { FewestDays = 20 };
        var margins = new PathMargins(Basis(Even));

        Assert.Equal(
            [16, 9, 7],
            new TouHours[] { new(TimeOfUse.On), new(TimeOfUse.On, 2028), new(TimeOfUse.Midday, 2028) }.Select(hours =>
                margins.Of("GEN", "NORTH", hours).DailyMean
            )
        );
        var unposted = new PathMargins(Basis(California)).Of("NORTH", "GEN", new TouHours(TimeOfUse.Midday, 2028));
        Assert.Equal((-16 - (311m / 31), 0), (unposted.DailyMean, unposted.Samples));

        MarginBasis Basis(MarketCalendar calendar)
        {
            var daily = new DailyPrices(calendar, march.Term);
            daily.Add(Prices(calendar, march));
            return MarginBasis.Of(daily, rules);
        }
    }

    [Fact]
    public void A_sale_of_part_of_an_older_allocation_is_financial_and_its_price_is_that_of_its_parts()
    {
        var daily = new DailyPrices(Even, MarchDays);
        daily.Add(Prices(Even, ProcessId.Monthly(2027, 3)));
        var value = new Valuation(
            new(MarginBasis.Of(daily, Rules.Credit with { FewestDays = 20 })),
            [Quote(TimeOfUse.On, 100), Quote(TimeOfUse.Midday, 30)],
            Even
        );

        var needed = HoldingRequirement.Of(
            [Old, New(TimeOfUse.Midday, 1).GivenUp() with { Origin = Origin.Sale }],
            Month.Term.Start,
            value,
            Rules.Credit
        );

        Assert.Equal(130, value.ExpectedValue("GEN", "NORTH", Month.Term, Old.Hours));
        Assert.Equal((189, 0), (needed.Financial, needed.ShortTermAuction));

        static ClearingPrices Quote(TimeOfUse tou, decimal price) =>
            new("AUC", Month.Term, tou, new Dictionary<string, decimal> { ["GEN"] = price, ["NORTH"] = 0 });
    }

    [Fact]
    public void A_retest_shrinks_an_older_crr_together_with_a_sale_of_it()
    {
        // The intertie takes 100 MW. On-peak 200 are halved; at midday the 150 that are left after the sale get two thirds.
        var held = Old with { Source = "TIE", Mw = MW(200), Term = Month.Term };
        var sale = (held with { Id = "SALE", Tou = TimeOfUse.Midday, TouFrom = 2028, Mw = MW(50) }).GivenUp();

        var kept = NodeRetirement.Retested([held, sale], [], Model, Even.TimesOfUse);

        Assert.Equal(
            [(TimeOfUse.On, MW(100)), (TimeOfUse.Midday, MW(133.333)), (TimeOfUse.Midday, MW(33.333))],
            kept.Select(crr => (crr.Tou, crr.Mw))
        );
    }

    [Fact]
    public void A_sale_does_not_outlive_an_older_crr_that_the_newer_hours_do_not_make_up()
    {
        // The intertie takes 100 MW, so the 200 are halved, and with them the 150 that were sold of them.
        var held = Old with { Source = "TIE", Mw = MW(200), Term = Month.Term, Hedge = Hedge.Option };
        var sale = (held with { Id = "SALE", TouFrom = 2028, Mw = MW(150), Origin = Origin.Sale }).GivenUp();

        var kept = NodeRetirement.Retested([held, sale], [], Model, Uneven.TimesOfUse);

        Assert.Equal([MW(100), -MW(75)], kept.Select(crr => crr.Mw));
    }

    [Fact]
    public void An_older_option_that_is_sold_in_its_parts_frees_no_collateral()
    {
        var daily = new DailyPrices(Even, MarchDays);
        daily.Add(Prices(Even, ProcessId.Monthly(2027, 3)));
        var value = new Valuation(new(MarginBasis.Of(daily, Rules.Credit with { FewestDays = 20 })), [], Even);
        var option = Old with { Term = Month.Term, Hedge = Hedge.Option, Origin = Origin.Trade };
        var sales = new[] { TimeOfUse.On, TimeOfUse.Midday }.Select(tou =>
            (option with { Tou = tou, TouFrom = 2028, Origin = Origin.Sale }).GivenUp()
        );

        Assert.True(Offset([option]) < -1000);
        Assert.InRange(Offset([option, .. sales]), 0.01m * Offset([option]), 0);

        decimal Offset(Crr[] held) =>
            HoldingRequirement.Of(held, Month.Term.Start, value, Rules.Credit).ShortTermAuction;
    }

    [Fact]
    public void A_holdings_file_says_which_hours_each_crr_keeps()
    {
        Crr[] crrs =
        [
            Old,
            New(TimeOfUse.Midday, 1),
            (New(TimeOfUse.On, 2) with { Id = "SOLD", Hedge = Hedge.Option, Origin = Origin.Sale }).GivenUp(),
        ];
        var file = new InputFile("holdings.csv", CsvFile.Write(HoldingsFile.TableFor(Even, crrs)));

        Assert.Contains("long-term,2027", file.Text());
        Assert.Equal(crrs, HoldingsFile.ReadFor(Even, file).Select(row => row.Value));
        Assert.Contains(
            "no midday-peak hours in 2028",
            Assert.Throws<BadInputException>(() => HoldingsFile.ReadFor(California, file)).Message
        );
    }

    [Fact]
    public void A_bid_or_a_crr_in_a_time_of_use_that_its_year_lacks_is_refused()
    {
        var bid = new Order<Bid>(
            March,
            TimeOfUse.Midday,
            new("b", "LSE", Side.Buy, "GEN", "NORTH", [new(Mw.Zero, 1), new(MW(1), 1)])
        );
        var rules = new BidRules("LSE", new Dictionary<MarketPeriod, Term> { [March] = MarchDays }, [], Places, Rules)
        {
            TimesOfUse = Even.TimesOfUse,
        };

        Assert.Equal(
            "this auction's times of use are on, off, not midday",
            Assert.Single(rules.Faults(Lines([bid]))).Cause
        );
        Assert.Single(OrderlyCheck.OfHours("", [Old, Old with { Tou = TimeOfUse.Midday }], Even.TimesOfUse));
    }

    private static Crr New(TimeOfUse tou, double mw) =>
        Held("GEN", "NORTH", mw, Origin.Auction, Month.Term) with
        {
            Id = $"NEW-{tou}",
            Tou = tou,
            TouFrom = 2028,
        };

    private static IEnumerable<string> Fixed(MarketCalendar calendar, TimeOfUse tou, params Crr[] held) =>
        FixedCrrs.For(held, calendar.TimesOfUse.During(Month.Term, tou)).Select(row => $"{row.Mw} {row.Hedge}");

    private static Mw Free(MarketCalendar calendar, TimeOfUse tou, params Crr[] held) =>
        Sellable
            .Of("LSE", held, calendar.TimesOfUse.During(Month.Term, tou), Hedge.Obligation)
            .GetValueOrDefault(("GEN", "NORTH"));

    /// <summary>GEN to NORTH earns a dollar an hour.</summary>
    private static MonthPrices Prices(MarketCalendar calendar, ProcessId? month = null)
    {
        var prices = new MonthPrices(calendar, month ?? Month);
        Array.Fill(prices.Open("GEN"), 0);
        Array.Fill(prices.Open("NORTH"), MonthPrices.PerDollar);
        return prices;
    }
}
