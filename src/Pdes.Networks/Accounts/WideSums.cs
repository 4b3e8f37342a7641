namespace Pdes.Networks.Accounts;

/// <summary>A tally array for sums such as bytes times ticks, which may pass 64 bits.</summary>
readonly struct WideSums(ITallyMaker make, int length)
{
    const int LowBits = 24;
    const double HighUnit = 1 << LowBits;

    readonly TallyArray lows = make.Array(length), highs = make.Array(length);

    [MethodImpl(AggressiveInlining)]
    public void Add(int index, long amount, ref Context<Packet> sim)
    {
        sim.Add(lows, index, amount & ((1 << LowBits) - 1));
        sim.Add(highs, index, amount >> LowBits);
    }

    public void Add(int index, double amount, ref Context<Packet> sim)
    {
        double high = Math.Floor(amount / HighUnit);
        sim.Add(lows, index, (long)Math.Round(amount - high * HighUnit));
        sim.Add(highs, index, (long)high);
    }

    public Func<int, double> In(Report report)
    {
        IReadOnlyList<long> low = report[lows];
        IReadOnlyList<long> high = report[highs];
        return index => high[index] * HighUnit + low[index];
    }
}
