using System.Runtime.InteropServices;

namespace Pdes.Transport.Mpi;

/// <summary>
/// The ranks on one host, and the cores that they have between them. No rank can tell that alone, as a launcher may
/// have bound each to a part.
/// </summary>
readonly record struct HostShare(int Ranks, int Cores)
{
    /// <summary>Collective. The share of this rank's host, and the hosts of all.</summary>
    public static (HostShare Own, HostMap Hosts) Survey(ITransport transport)
    {
        Seat[] seats = Array.ConvertAll(transport.Gather(Seat.OfThisProcess().Pack()), Seat.Unpack);
        byte[] shares = transport.Broadcast([.. MemoryMarshal.AsBytes<HostShare>(OfEach(seats))]);
        HostShare own = MemoryMarshal.Cast<byte, HostShare>(shares)[transport.Rank];
        int[] labels = Array.ConvertAll(seats, seat => Array.FindIndex(seats, other => other.Host == seat.Host));
        byte[] packedLabels = transport.Broadcast([.. MemoryMarshal.AsBytes<int>(labels)]);
        var hosts = new HostMap([.. MemoryMarshal.Cast<byte, int>(packedLabels)]);

        // The runtime's count is the greater only where DOTNET_PROCESSOR_COUNT says so, or no mask could be read.
        return (own with { Cores = Math.Max(own.Cores, Environment.ProcessorCount) }, hosts);
    }

    /// <summary>For each seat, the share of its host.</summary>
    public static HostShare[] OfEach(Seat[] seats)
    {
        var byHost = seats.GroupBy(seat => seat.Host).ToDictionary(host => host.Key, host => Of([.. host]));
        return Array.ConvertAll(seats, seat => byHost[seat.Host]);
    }

    static HostShare Of(Seat[] neighbours)
    {
        byte[] union = new byte[neighbours.Max(seat => seat.Affinity.Length)];
        foreach (Seat seat in neighbours)
            for (int index = 0; index < seat.Affinity.Length; index++) union[index] |= seat.Affinity[index];
        int allowed = union.Sum(bits => byte.PopCount(bits));
        double quota = neighbours.Select(seat => seat.Quota).Distinct().Sum(limit => limit.Cores);
        return new(neighbours.Length, (int)Math.Min(allowed, Math.Ceiling(quota)));
    }
}
