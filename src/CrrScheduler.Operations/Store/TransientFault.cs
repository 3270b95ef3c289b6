using System.Net.Sockets;
using Npgsql;

namespace CrrScheduler.Operations.Store;

/// <summary>Tells a fault that may be gone on the next try from one that needs a person.</summary>
internal static class TransientFault
{
    private const string IdleTooLong = "25P03";

    public static bool Is(Exception? fault) =>
        fault switch
        {
            null => false,
            PostgresException refusal => refusal.IsTransient || refusal.SqlState == IdleTooLong,
            NpgsqlException or IOException or SocketException or TimeoutException => true,
            _ => Is(fault.InnerException),
        };
}
