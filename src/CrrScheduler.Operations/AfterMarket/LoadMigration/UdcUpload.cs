using CrrScheduler.Files;
using CrrScheduler.Files.LoadMigration;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <param name="Rates">Null keeps the rates that the UDC filed last.</param>
internal sealed record UdcUpload(InputFile Transfers, InputFile Customers, InputFile? Rates)
{
    /// <summary>Null where no file is given.</summary>
    public static UdcUpload? IfAny(InputFile? transfers, InputFile? customers, InputFile? rates) =>
        (transfers ?? customers ?? rates) is null ? null : Of(transfers, customers, rates);

    public static UdcUpload Of(FileSet files) =>
        Of(files.Find(UdcFiles.Transfers), files.Find(UdcFiles.Customers), files.Find(UdcFiles.Rates));

    public static UdcUpload Of(InputFile? transfers, InputFile? customers, InputFile? rates) =>
        new(
            transfers
                ?? throw new BadInputException(
                    UdcFiles.Transfers,
                    "it is missing; where nobody moved, send only its header"
                ),
            customers ?? throw new BadInputException(UdcFiles.Customers, "it is missing"),
            rates
        );
}
