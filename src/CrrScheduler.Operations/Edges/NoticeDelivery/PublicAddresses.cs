using System.Net;
using System.Net.Sockets;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>Keeps a user's webhook from reaching into the operator's own network.</summary>
internal static class PublicAddresses
{
    private static readonly IPNetwork GlobalV6 = IPNetwork.Parse("2000::/3");

    // Private, shared, loopback, link-local, multicast and reserved ranges, and the IPv6 ranges that tunnel to IPv4.
    private static readonly IPNetwork[] Special =
    [
        .. new[]
        {
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3",
            "2001::/23",
            "2001:db8::/32",
            "2002::/16",
            "3fff::/20",
        }.Select(network => IPNetwork.Parse(network)),
    ];

    /// <param name="encrypted">Notices cross a public network only over TLS.</param>
    public static bool MayReach(IPAddress address, bool encrypted, IEnumerable<IPNetwork> allowed)
    {
        var plain = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        var isPublic =
            (plain.AddressFamily == AddressFamily.InterNetwork || GlobalV6.Contains(plain))
            && !Special.Any(network => network.Contains(plain));
        return (isPublic && encrypted) || allowed.Any(network => network.Contains(plain));
    }
}
