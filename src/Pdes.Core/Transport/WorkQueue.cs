using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Pdes.Transport;

/// <summary>
/// Shares numbered, independent items among the ranks. Each asks rank 0 for more when it is ready, so its share follows its
/// speed. Rank 0 works too, and answers between pieces of its own item.
/// </summary>
sealed class WorkQueue(ITransport transport)
{
    const double SecondsPerHandout = 0.004, SecondsPerRound = 1, ItemsPerRankAndRound = 16;

    readonly Stopwatch round = new();
    long next, end, roundStart;
    int dismissed;
    bool isClosed;
    double secondsPerItem = 1;

    /// <summary>
    /// Collective. Runs items from <paramref name="from"/>, each on one rank, until <paramref name="to"/> or until it is time for the
    /// ranks to meet. Returns the first item that was not handed out.
    /// </summary>
    /// <param name="run">Runs an item and calls <see cref="Serve"/> now and then. False gives it up, and ends the round.</param>
    public long Run(long from, long to, Func<long, bool> run)
    {
        (next, end, roundStart, dismissed, isClosed) = (from, to, from, 0, false);
        round.Restart();
        bool goesOn = true;
        for ((long first, long past) = Ask(true); first < past; (first, past) = Ask(goesOn))
        {
            long began = Stopwatch.GetTimestamp();
            for (long item = first; item < past && goesOn; item++) goesOn = run(item);
            secondsPerItem = Stopwatch.GetElapsedTime(began).TotalSeconds / (past - first);
        }

        for (var backoff = new Backoff(transport); transport.Rank == 0 && dismissed < transport.Size - 1; backoff.Wait()) Serve();
        return transport.FromRoot(next);
    }

    public void Serve()
    {
        transport.ThrowIfRankFailed();
        while (transport.Rank == 0 && transport.TryReceive(Tag.Control, out int asker, out ReadOnlySpan<byte> request))
        {
            (long first, long past) = HandOut(MemoryMarshal.Read<long>(request));
            if (first == past) dismissed++;
            transport.Send(Tag.Control, asker, MemoryMarshal.AsBytes<long>([first, past]));
        }
    }

    (long, long) Ask(bool wantsMore)
    {
        long count = wantsMore ? (long)Math.Clamp(SecondsPerHandout / secondsPerItem, 1, 1 << 20) : 0;
        if (transport.Rank == 0)
        {
            // Its own share first, or with one item for each rank it might be left with none.
            (long, long) own = HandOut(count);
            Serve();
            return own;
        }

        transport.Send(Tag.Control, 0, MemoryMarshal.AsBytes<long>([count]));
        ReadOnlySpan<long> range = MemoryMarshal.Cast<byte, long>(transport.Receive(out _));
        return (range[0], range[1]);
    }

    (long, long) HandOut(long count)
    {
        // Ranks stand idle at the end of a round, so one with long items runs on until each has had many.
        isClosed |= count == 0 || (round.Elapsed.TotalSeconds > SecondsPerRound && next - roundStart >= ItemsPerRankAndRound * transport.Size);
        long first = next;
        if (!isClosed) next += Math.Min(Math.Min(count, end - next), Math.Max(1, (end - next) / (2 * transport.Size)));
        return (first, next);
    }
}
