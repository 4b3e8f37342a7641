using System.Diagnostics;

namespace Pdes.Transport;

/// <summary>
/// Shares numbered, independent items among the ranks. Each asks rank 0 for more when it is ready, so its share follows
/// its speed. Rank 0 works too, and answers between pieces of its own item.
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
    /// Collective. Runs items from <paramref name="from"/>, each on one rank, until <paramref name="to"/> or until it
    /// is time for the ranks to meet. Returns the first item that was not handed out.
    /// </summary>
    /// <param name="run">
    /// Runs an item and calls <see cref="Serve"/> now and then. False gives it up, and ends the round.
    /// </param>
    public long Run(long from, long to, Func<long, bool> run)
    {
        (next, end) = (from, to);
        roundStart = from;
        dismissed = 0;
        isClosed = false;
        round.Restart();
        bool goesOn = true;
        while (true)
        {
            (long first, long past) = Ask(wantsMore: goesOn);
            if (first >= past) break;
            long began = Stopwatch.GetTimestamp();
            for (long item = first; item < past && goesOn; item++) goesOn = run(item);
            secondsPerItem = Stopwatch.GetElapsedTime(began).TotalSeconds / (past - first);
        }

        var backoff = new Backoff(transport);
        while (transport.Rank == 0 && dismissed < transport.Size - 1)
        {
            Serve();
            backoff.Wait();
        }

        return transport.FromRoot(next);
    }

    public void Serve()
    {
        transport.ThrowIfRankFailed();
        while (transport.Rank == 0 && transport.TryReceive(Tag.Control, out int asker, out ReadOnlySpan<byte> request))
        {
            Handout handout = HandOut(MemoryMarshal.Read<long>(request));
            if (handout.First == handout.Past) dismissed++;
            transport.Send(Tag.Control, asker, MemoryMarshal.AsBytes<Handout>([handout]));
        }
    }

    Handout Ask(bool wantsMore)
    {
        long count = wantsMore ? (long)Math.Clamp(SecondsPerHandout / secondsPerItem, 1, 1 << 20) : 0;
        if (transport.Rank == 0)
        {
            // Its own share first, or with one item for each rank it might be left with none.
            Handout own = HandOut(count);
            Serve();
            return own;
        }

        transport.Send(Tag.Control, 0, MemoryMarshal.AsBytes<long>([count]));
        return MemoryMarshal.Read<Handout>(transport.Receive(out _));
    }

    Handout HandOut(long count)
    {
        // Ranks stand idle at the end of a round, so one with long items runs on until each has had many.
        bool hasHadMany = next - roundStart >= ItemsPerRankAndRound * transport.Size;
        if (count == 0 || (round.Elapsed.TotalSeconds > SecondsPerRound && hasHadMany)) isClosed = true;
        long first = next;
        if (!isClosed) next += Math.Min(Math.Min(count, end - next), Math.Max(1, (end - next) / (2 * transport.Size)));
        return new(first, next);
    }

    readonly record struct Handout(long First, long Past);
}
