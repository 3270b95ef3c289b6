using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.LoadMigration;

namespace CrrScheduler.Files.LoadMigration;

/// <summary>Reads and writes a UDC's three files. Faults gather in the list, so that one answer has those of all three.</summary>
/// <remarks>Where the UDCs, LSEs or classes are null, any name is taken.</remarks>
public sealed class UdcFiles(Names? udcs, Names? lses, IEnumerable<string>? labels, int seasons, List<Fault> faults)
{
    public const string Transfers = "transfers.csv";
    public const string Customers = "customers.csv";
    public const string Rates = "rates.csv";

    // Far past anything real, and small enough that customers × kW × MW stays exact.
    private const int MostCustomers = 100_000_000;
    private const int MostKw = 10_000_000;

    internal static readonly Column Udc = new("udc", "distribution company");
    private static readonly Column Class = new("class", "customer class");
    private static readonly Column From = new("from", "from lse", "old lse");
    private static readonly Column To = new("to", "to lse", "new lse");
    private static readonly Column Lse = new("lse");
    private static readonly Column Count = new("customers", "number of customers", "customer count");
    private static readonly Column Id = Column.Optional("id", "dasr id", "record id", "transfer id");
    private static readonly Column Status = new("status") { IsRequired = false, TellingWords = ["status", "cancel"] };
    private static readonly Column Season = new("season");
    private static readonly Column Kw = new("kw_per_customer", "kw", "kw/customer");

    private readonly Names? classes = labels is null ? null : new("customer class", labels);

    /// <summary>Sorted, and safe to open in a spreadsheet.</summary>
    public static FileSet Write(
        IEnumerable<CustomerTransfer> transfers,
        IEnumerable<CustomerCount> counts,
        IEnumerable<ClassRate> rates
    ) => new([Write(transfers), Write(counts), Write(rates)]);

    /// <summary>Reads back files that were checked when they were written, whatever has changed in the market since.</summary>
    public static UdcRecords ReadWritten(FileSet files)
    {
        var faults = new List<Fault>();
        var reader = new UdcFiles(null, null, null, int.MaxValue, faults);
        var records = new UdcRecords(
            reader.ReadTransfers(files.Find(Transfers)!),
            reader.ReadCustomers(files.Find(Customers)!),
            reader.ReadRates(files.Find(Rates)!)
        );
        BadInputException.ThrowIfAny(faults);
        return records;
    }

    public static InputFile Write(IEnumerable<CustomerTransfer> transfers, string name = Transfers) =>
        new(
            name,
            CsvFile.WriteForPeople(
                Table.Of(
                    "udc,class,from,to,customers,id,status",
                    transfers
                        .SortedBy(each => $"{each.Udc}\n{each.Id}\n{each.From}\n{each.To}\n{each.Class}")
                        .ThenBy(each => each.Customers)
                        .ThenBy(each => each.IsCancelled),
                    each =>
                        [
                            each.Udc,
                            each.Class,
                            each.From,
                            each.To,
                            each.Customers,
                            each.Id,
                            each.IsCancelled ? "cancelled" : null,
                        ]
                )
            )
        );

    private static InputFile Write(IEnumerable<CustomerCount> counts) =>
        new(
            Customers,
            CsvFile.WriteForPeople(
                Table.Of(
                    "udc,lse,class,customers",
                    counts.SortedBy(each => $"{each.Udc}\n{each.Lse}\n{each.Class}"),
                    each => [each.Udc, each.Lse, each.Class, each.Customers]
                )
            )
        );

    private static InputFile Write(IEnumerable<ClassRate> rates) =>
        new(
            Rates,
            CsvFile.WriteForPeople(
                Table.Of(
                    "udc,class,season,tou,kw_per_customer",
                    rates
                        .SortedBy(each => $"{each.Udc}\n{each.Class}")
                        .ThenBy(each => each.Season)
                        .ThenBy(each => each.Tou),
                    each => [each.Udc, each.Class, each.Season, each.Tou, each.KwPerCustomer.WithDecimals(1)]
                )
            )
        );

    public IReadOnlyList<Placed<CustomerTransfer>> ReadTransfers(InputFile file) =>
        TableReader.ReadSound<CustomerTransfer>(file, [Udc, Class, From, To, Count, Id, Status], faults, _ => row =>
            {
                var transfer = new CustomerTransfer(
                    row.Name(Udc, udcs),
                    row.Name(Class, classes),
                    row.Name(From, lses),
                    row.Name(To, lses),
                    row.WholeNumber(Count, 0, MostCustomers),
                    row.Has(Id) ? row.Text(Id) : null,
                    IsCancelled(row)
                );
                if (row.IsSound && transfer.From == transfer.To)
                    row.Refuse(To, $"customers cannot move from {transfer.From} to itself");
                return transfer;
            });

    public IReadOnlyList<Placed<CustomerCount>> ReadCustomers(InputFile file) =>
        TableReader.ReadSound<CustomerCount>(file, [Udc, Lse, Class, Count], faults, table =>
        {
            var once = new Unique<(string, string, string)>(table);
            return row =>
            {
                var count = new CustomerCount(
                    row.Name(Udc, udcs),
                    row.Name(Lse, lses),
                    row.Name(Class, classes),
                    row.WholeNumber(Count, 0, MostCustomers)
                );
                once.Add(row, Class, (count.Udc, count.Lse.ToUpperInvariant(), count.Class));
                return count;
            };
        });

    public IReadOnlyList<ClassRate> ReadRates(InputFile file) =>
        [
            .. TableReader
                .ReadSound<ClassRate>(file, [Udc, Class, Season, Columns.Tou, Kw], faults, table =>
                {
                    var once = new Unique<ClassRate>(table);
                    return row =>
                    {
                        var rate = new ClassRate(
                            row.Name(Udc, udcs),
                            row.Name(Class, classes),
                            row.WholeNumber(Season, 1, seasons),
                            row.Tou(Columns.Tou),
                            row.Quantity(Kw, "kW")
                        );
                        if (rate.KwPerCustomer is < 0 or > MostKw)
                            row.Expected(Kw, $"kW from 0 to {MostKw:N0}", 0);
                        once.Add(row, Class, rate with { KwPerCustomer = 0 });
                        return rate;
                    };
                })
                .Select(rate => rate.Value),
        ];

    private static bool IsCancelled(Row row) =>
        row.Raw(Status).ToLowerInvariant() switch
        {
            "cancelled" or "canceled" => true,
            "" or "active" or "new" or "confirmed" or "approved" or "completed" or "ok" => false,
            _ => row.Expected(Status, "cancelled, active or nothing", false),
        };
}
