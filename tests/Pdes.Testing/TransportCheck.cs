using Pdes.Kernel;
using Pdes.Transport;
using Pdes.Transport.Mpi;

namespace Pdes.Testing;

/// <summary>One suite of checks for every implementation of the transport.</summary>
static class TransportCheck
{
    public const string Command = "check-transport";

    static readonly int[] Lengths =
        [0, 1, Channels.ParcelBytes - 1, Channels.ParcelBytes, Channels.ParcelBytes + 1, 1 << 20, 7];

    public static int RunUnderLauncher()
    {
        MpiWorld world = MpiWorld.Join(Launch.Detect(Environment.GetEnvironmentVariable)!);
        world.SurveyHosts();
        int checks = Run(world.Transport);
        world.Leave();
        Console.WriteLine($"{checks} checks passed");
        return 0;
    }

    /// <summary>Throws on the first wrong result, and otherwise returns the number of checks made.</summary>
    public static int Run(ITransport transport)
    {
        int rank = transport.Rank, size = transport.Size, checks = 0;

        // Everyone sends everything before anyone receives.
        foreach (int length in Lengths)
            for (int to = 0; to < size; to++) transport.Send(Tag.Events, to, Contents(rank, length));
        int[] received = new int[size];
        for (var backoff = new Backoff(transport); received.Sum() < size * Lengths.Length; backoff.Wait())
        {
            while (transport.TryReceive(Tag.Events, out int from, out ReadOnlySpan<byte> message))
                Check(message.SequenceEqual(Contents(from, Lengths[received[from]++])), "message");
        }

        Check(Reduced(Reduction.Min, 5 - rank) == 6 - size, "minimum");
        Check(Reduced(Reduction.Sum, rank + 1) == size * (size + 1) / 2, "sum");
        Check(Reduced(Reduction.SumBefore, rank + 1) == rank * (rank + 1) / 2, "prefix sum");
        var broadcast = transport.Broadcast(rank == 0 ? Contents(9, 50_000) : []);
        Check(broadcast.SequenceEqual(Contents(9, 50_000)), "broadcast");
        byte[][] gathered = transport.Gather(Contents(rank, rank));
        bool isWhole = gathered.Length == (rank == 0 ? size : 0)
            && gathered.Index().All(from => from.Item.SequenceEqual(Contents(from.Index, from.Index)));
        Check(isWhole, "gather");
        return checks;

        void Check(bool holds, string what) =>
            checks += holds ? 1 : throw new InvalidOperationException($"Rank {rank} got a wrong {what}.");

        long Reduced(Reduction reduction, long value)
        {
            Span<long> values = [value];
            transport.Reduce(reduction, values);
            return values[0];
        }
    }

    static byte[] Contents(int sender, int length)
    {
        byte[] contents = new byte[length];
        new Random(sender + length).NextBytes(contents);
        return contents;
    }
}
