namespace Pdes.Bursts;

/// <summary>What one source adds to the importance, by whether it is on and for how long it has been so.</summary>
sealed class SourceWorth
{
    /// <summary>Ages fall in bins of an eighth of an octave, which a float's leading bits give.</summary>
    const int Bins = 96, FractionBits = 20, BitsOfOne = 0x3f800000;

    // The bins of off periods, and then those of on periods. A fitted source has its states here.
    readonly double[] byAge = new double[2 * Bins];
    readonly float perOffTick;
    readonly float perOnTick;

    /// <param name="worthAt">Null for an age that no period reaches.</param>
    public SourceWorth(Duration on, Duration off, Func<bool, double, double?> worthAt)
    {
        perOnTick = (float)(2 / Math.Max(1, on.MeanTicks));
        perOffTick = (float)(2 / Math.Max(1, off.MeanTicks));
        Tabulate(byAge.AsSpan(0, Bins), off, perOffTick, age => worthAt(false, age));
        Tabulate(byAge.AsSpan(Bins), on, perOnTick, age => worthAt(true, age));

        // On the way to a loss, periods change about twice as often as usual.
        double jump = Math.Min(1, Math.Abs(Fresh(isOn: true) - Fresh(isOn: false)));
        VariancePerTick = jump * jump * 4 / (on.MeanTicks + off.MeanTicks);
    }

    /// <summary>For a fitted source.</summary>
    public SourceWorth(double[] byState, double variancePerTick)
    {
        byState.CopyTo(byAge, 0);
        VariancePerTick = variancePerTick;
    }

    SourceWorth()
    {
    }

    /// <summary>For a source that is always on, or is shut out.</summary>
    public static SourceWorth None { get; } = new();

    /// <summary>How fast its changes of period make the importance wander.</summary>
    public double VariancePerTick { get; }

    [MethodImpl(AggressiveInlining)]
    public double Fresh(bool isOn) => byAge[isOn ? Bins : 0];

    [MethodImpl(AggressiveInlining)]
    public double InState(int state) => byAge[state];

    [MethodImpl(AggressiveInlining)]
    public double At(bool isOn, long age)
    {
        int bits = BitConverter.SingleToInt32Bits(1 + age * (isOn ? perOnTick : perOffTick));
        return byAge[Math.Min((bits - BitsOfOne) >> FractionBits, Bins - 1) + (isOn ? Bins : 0)];
    }

    static void Tabulate(Span<double> bins, Duration period, float perTick, Func<double, double?> worthAt)
    {
        bins.Fill(worthAt(0) ?? 0);
        for (int bin = 1; bin < Bins && !period.Distribution.IsMemoryless; bin++)
        {
            double age = (BitConverter.Int32BitsToSingle(BitsOfOne + (bin << FractionBits)) - 1) / perTick;
            if (worthAt(age) is not { } worth) return;
            bins[bin..].Fill(worth);
        }
    }
}
