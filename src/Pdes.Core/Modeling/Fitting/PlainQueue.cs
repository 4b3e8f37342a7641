namespace Pdes.Fitting;

/// <summary>One arrival at a <see cref="PlainQueue"/>, in ticks.</summary>
readonly record struct Offer(double Gap, double Service, long Units);

/// <summary>What became of some arrivals.</summary>
/// <param name="Episodes">Of 32 equal parts of them, those with a loss.</param>
readonly record struct QueueOutcome(double Loss, long LostArrivals, int Episodes, double MeanWait, long MostHeld);

/// <summary>A queue with no model around it, through which a trace or a fit is quick to run.</summary>
sealed class PlainQueue(int servers, bool countsUnits)
{
    const int Parts = 32;

    readonly PriorityQueue<long, double> leaving = new();
    readonly Queue<(long Units, double Time)> inOrder = new();
    readonly PriorityQueue<double, double> busyUntil = new();

    [MethodImpl(AggressiveOptimization)]
    public QueueOutcome Run(ReadOnlySpan<Offer> offers, long capacity)
    {
        leaving.Clear();
        inOrder.Clear();
        busyUntil.Clear();
        double now = 0, freeAt = 0, waited = 0, lost = 0, offered = 0;
        long held = 0, mostHeld = 0, lostArrivals = 0;
        uint partsWithLoss = 0;
        for (int index = 0; index < offers.Length; index++)
        {
            (double gap, double service, long units) = offers[index];
            now += gap;
            held = countsUnits ? UnitsIn(freeAt - now, offers[index]) : held - UnitsLeftBy(now);
            offered += countsUnits ? units : 1;
            if (held + units > capacity)
            {
                lost += countsUnits ? units : 1;
                lostArrivals++;
                partsWithLoss |= 1u << (int)((long)index * Parts / offers.Length);
                continue;
            }

            double start = servers == 1 ? Math.Max(now, freeAt) : StartAmongServers(now);
            freeAt = start + service;
            waited += start - now;
            held += units;
            mostHeld = Math.Max(mostHeld, held);
            if (!countsUnits) Hold(units, freeAt);
        }

        double meanWait = waited / Math.Max(1, offers.Length - lostArrivals);
        return new(lost / Math.Max(1, offered), lostArrivals, (int)uint.PopCount(partsWithLoss), meanWait, mostHeld);
    }

    static long UnitsIn(double backlog, Offer like) =>
        backlog > 0 && like.Units > 0 ? (long)Math.Ceiling(backlog * like.Units / like.Service - 1e-6) : 0;

    [MethodImpl(AggressiveInlining)]
    long UnitsLeftBy(double now)
    {
        long units = 0;
        while (inOrder.TryPeek(out (long, double Time) first) && first.Time <= now) units += inOrder.Dequeue().Units;
        while (leaving.TryPeek(out _, out double time) && time <= now) units += leaving.Dequeue();
        return units;
    }

    double StartAmongServers(double now)
    {
        while (busyUntil.TryPeek(out double end, out _) && end <= now) busyUntil.Dequeue();
        return busyUntil.Count < servers ? now : busyUntil.Dequeue();
    }

    [MethodImpl(AggressiveInlining)]
    void Hold(long units, double until)
    {
        if (servers == 1)
        {
            inOrder.Enqueue((units, until));
            return;
        }

        leaving.Enqueue(units, until);
        busyUntil.Enqueue(until, until);
    }
}
