namespace Pdes.Randomness;

/// <summary>What is left of a duration that has lasted some time. It is in ticks, and the same on every host.</summary>
sealed class DurationTail
{
    // With more phases, a cube root of the sum is as good as normal.
    const int MostPhasesSummed = 50;

    readonly Sampler sampler;
    readonly Ziggurat ziggurat = new();
    readonly long[] sorted;

    public DurationTail(in Sampler sampler)
    {
        this.sampler = sampler;
        sorted = [.. sampler.Values];
        Array.Sort(sorted);
    }

    double Scale => sampler.Scale;

    double Parameter => sampler.Parameter;

    /// <summary>A draw, given that it is longer than <paramref name="elapsed"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public long DrawBeyond(long elapsed, ref RandomStream random)
    {
        if (sampler.Family == Family.Empirical)
        {
            int first = CountUpTo(elapsed);
            return first == sorted.Length ? elapsed + 1 : sorted[first + random.Next(sorted.Length - first)];
        }

        // Draws are rounded, so one is longer than a whole number once it has passed it by a half.
        double passed = Math.Max(0, elapsed - sampler.Min + 0.5);
        double aboveMin = Math.Min(AboveMinBeyond(passed, ref random), TimeScale.MaxTicks - sampler.Min);
        return Math.Max(elapsed + 1, sampler.Min + (long)(aboveMin + 0.5));
    }

    /// <summary>The chance that a draw is longer, to two or three digits.</summary>
    public double Survival(double ticks)
    {
        if (sampler.Family == Family.Empirical)
            return 1 - (double)CountUpTo((long)Math.Min(ticks, TimeScale.MaxTicks)) / sorted.Length;
        if (sampler.Law is { } law && ticks >= sampler.Min) return law.Survival(ticks - sampler.Min);
        if (ticks <= sampler.Min) return 1;
        double x = (ticks - sampler.Min) / Scale;
        return sampler.Family switch
        {
            Family.Exponential => Decay(x),
            Family.Uniform => Math.Max(0, 1 - x),
            Family.Erlang => ErlangSurvival(x),
            Family.Hyperexponential => Parameter * Decay(x * Parameter) + (1 - Parameter) * Decay(x * (1 - Parameter)),
            Family.Lognormal => StandardNormal.Survival(PortableMath.Log(x) / Parameter),
            Family.Pareto => Power(1 + x, -1 / Parameter),
            Family.Weibull => Decay(Power(x, 1 / Parameter)),
            _ => 0,
        };
    }

    static double Decay(double x) => PortableMath.Exp(-x);

    static double Power(double x, double exponent) => x > 0 ? PortableMath.Exp(exponent * PortableMath.Log(x)) : 0;

    [MethodImpl(AggressiveInlining)]
    double AboveMinBeyond(double passed, ref RandomStream random) => sampler.Family switch
    {
        Family.Exponential => passed + Scale * Unit(ref random),
        Family.Uniform => passed + (Scale - passed) * random.NextDouble(),
        Family.Erlang => passed + Scale * PhasesLeft(passed / Scale, ref random),
        Family.Hyperexponential => passed + Scale * Unit(ref random) / RateOfPhase(passed / Scale, ref random),
        Family.Lognormal => Scale * PortableMath.Exp(Parameter * NormalBeyond(passed / Scale, ref random)),
        Family.Pareto => (Scale + passed) * PortableMath.Exp(Parameter * Unit(ref random)) - Scale,
        Family.Weibull => Scale * Power(Power(passed / Scale, 1 / Parameter) + Unit(ref random), Parameter),
        Family.Scalar => sampler.Law!.DrawBeyond(passed, ref random),
        _ => 0,
    };

    [MethodImpl(AggressiveInlining)]
    double Unit(ref RandomStream random) => ziggurat.Draw(random.NextCounter());

    /// <summary>The phases done so far are a Poisson count that is known to fall short of all.</summary>
    [MethodImpl(AggressiveOptimization)]
    double PhasesLeft(double passed, ref RandomStream random)
    {
        // One pass picks each count in proportion to its weight, here kept as a share of the weights so far.
        int phases = (int)Parameter;
        int done = 0;
        double share = 1;
        for (int count = 1; count < phases && share > 1e-18; count++)
        {
            double weight = share * passed / count;
            share = weight / (1 + weight);
            if (random.NextDouble() < share) done = count;
        }

        double left = 0;
        for (int phase = done; phase < phases; phase++) left += Unit(ref random);
        return left;
    }

    /// <summary>A phase's rate, in units of the scale, is also its chance.</summary>
    double RateOfPhase(double passed, ref RandomStream random)
    {
        double slow = Parameter;
        double fast = 1 - Parameter;
        double chanceOfSlow = slow / (slow + fast * Decay(passed * (fast - slow)));
        return random.NextDouble() < chanceOfSlow ? slow : fast;
    }

    /// <summary>The normal behind a lognormal that has passed so many times its median.</summary>
    [MethodImpl(AggressiveOptimization)]
    double NormalBeyond(double medians, ref RandomStream random)
    {
        double least = medians > 0 ? PortableMath.Log(medians) / Parameter : double.NegativeInfinity;
        return StandardNormal.DrawBeyond(least, ziggurat, ref random);
    }

    double ErlangSurvival(double x)
    {
        double phases = Parameter;
        if (phases > MostPhasesSummed)
            return StandardNormal.Survival((Power(x / phases, 1.0 / 3) - 1 + 1 / (9 * phases)) * Math.Sqrt(9 * phases));
        if (x > 700) return 0;
        double term = Decay(x);
        double sum = term;
        for (int done = 1; done < phases; done++)
        {
            term *= x / done;
            sum += term;
        }

        return sum;
    }

    int CountUpTo(long ticks)
    {
        int count = 0;
        for (int past = sorted.Length; count < past;)
        {
            int middle = (count + past) / 2;
            if (sorted[middle] <= ticks) count = middle + 1;
            else past = middle;
        }

        return count;
    }
}
