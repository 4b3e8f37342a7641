namespace Pdes.Randomness;

enum Family
{
    Constant,
    Exponential,
    Uniform,
    Erlang,
    Hyperexponential,
    Lognormal,
    Pareto,
    Weibull,
    Empirical,

    /// <summary>Any that a <see cref="ScalarLaw"/> draws.</summary>
    Scalar,
}

/// <summary>
/// Turns one counter value into one duration in ticks. Every shape takes a single step of its stream,
/// so draw n is a pure function of n.
/// </summary>
readonly struct Sampler
{
    readonly Family family;
    readonly bool isQuick;
    readonly Ziggurat ziggurat = new();
    readonly long offset;
    readonly double cap;
    readonly double scale;
    readonly double parameter;
    readonly long[] values = [];
    readonly ScalarLaw? law;

    public Sampler(Distribution distribution, TimeScale time)
    {
        family = distribution.Family;
        offset = time.ToTicks(distribution.Min);
        cap = TimeScale.MaxTicks - offset;
        double mean = distribution.Mean / time.Tick;
        double form = distribution.Form;
        switch (family)
        {
            case Family.Exponential:
                scale = (distribution.Mean - distribution.Min) / time.Tick;
                isQuick = scale * Ziggurat.TailStart < cap;
                break;
            case Family.Uniform:
                scale = 2 * (distribution.Mean - distribution.Min) / time.Tick;
                break;
            case Family.Erlang:
                scale = mean / form;
                parameter = form;
                break;
            case Family.Hyperexponential:
                // Two phases with balanced means; the parameter is the chance of the slow one.
                scale = mean / 2;
                parameter = (1 - Math.Sqrt((form * form - 1) / (form * form + 1))) / 2;
                break;
            case Family.Lognormal:
                scale = mean / Math.Sqrt(1 + form * form);
                parameter = Math.Sqrt(PortableMath.Log(1 + form * form));
                break;
            case Family.Pareto:
                scale = distribution.Min / time.Tick;
                parameter = 1 / form;
                break;
            case Family.Weibull:
                scale = mean / PortableMath.Exp(PortableMath.LogGamma(1 + 1 / form));
                parameter = 1 / form;
                break;
            case Family.Empirical:
                values = Array.ConvertAll(distribution.Values, time.ToTicks);
                break;
            case Family.Scalar:
                law = distribution.LawInTicks!(time);
                break;
        }
    }

    public long Min => offset;

    public Family Family => family;

    /// <summary>The ticks by which the shape's standard form is multiplied.</summary>
    public double Scale => scale;

    /// <summary>That of the standard form.</summary>
    public double Parameter => parameter;

    public ReadOnlySpan<long> Values => values;

    public ScalarLaw? Law => law;

    /// <summary>A draw for an LP, which makes them one at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Draw(ulong counter)
    {
        if (isQuick && ziggurat.TryQuickly(counter, out double unit))
            return offset + double.ConvertToIntegerNative<long>(unit * scale + 0.5);
        return family == Family.Constant ? offset : DrawSlowly(counter);
    }

    /// <summary>The draw that <see cref="Fill"/> makes from this counter.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public long OneOfMany(ulong counter) => family switch
    {
        Family.Constant => offset,
        Family.Empirical => values[SplitMix.High(SplitMix.Mix(counter), (ulong)values.Length)],
        Family.Scalar => offset + ByLaw(counter),
        _ => offset + AboveMin<OneLane>(counter).Ticks,
    };

    /// <summary>Consecutive draws, the first from <paramref name="counter"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Fill<T>(ulong counter, Span<long> ticks) where T : struct, ILanes<T>
    {
        int done = 0;
        int lastVector = ticks.Length - T.Count;
        ulong step = (ulong)T.Count * SplitMix.Gamma;
        if (family == Family.Exponential)
        {
            // The operations of AboveMin, which must give the same bits. Two short loops keep more draws in flight than
            // one long one.
            T negatedMean = -scale;
            T most = cap;
            long least = offset;
            Span<double> uniforms = MemoryMarshal.Cast<long, double>(ticks);
            for (int first = 0; first <= lastVector; first += T.Count, counter += step)
                T.Store(T.Uniform(counter), ref uniforms[first]);
            for (; done <= lastVector; done += T.Count)
            {
                T aboveMin = T.Min(PortableMath.Log(T.Load(ref uniforms[done])) * negatedMean, most);
                T.StoreTicks(aboveMin, least, ref ticks[done]);
            }
        }
        else if (family is not (Family.Empirical or Family.Scalar))
        {
            for (; done <= lastVector; done += T.Count, counter += step)
                T.StoreTicks(AboveMin<T>(counter), offset, ref ticks[done]);
        }

        for (; done < ticks.Length; done++, counter += SplitMix.Gamma) ticks[done] = OneOfMany(counter);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    long DrawSlowly(ulong counter)
    {
        if (family is Family.Uniform or Family.Empirical or Family.Scalar) return OneOfMany(counter);
        if (!ziggurat.TryQuickly(counter, out double unit)) unit = ziggurat.Draw(counter);
        return offset + Shaped<OneLane>(unit, counter).Ticks;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    long ByLaw(ulong counter)
    {
        var random = RandomStream.OfDraw(counter);
        return Capped<OneLane>(law!.Draw(ref random)).Ticks;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    T AboveMin<T>(ulong counter) where T : struct, ILanes<T> => family switch
    {
        Family.Constant => 0.0,
        Family.Uniform => Capped(T.Uniform(counter) * scale),
        _ => Shaped(UnitExponential<T>(counter), counter),
    };

    /// <summary>
    /// Turns a unit exponential into the shape. Further uniforms lie before the counter, as the ziggurat's lie after
    /// it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    T Shaped<T>(T unit, ulong counter) where T : struct, ILanes<T> => Capped(scale * family switch
    {
        Family.Erlang => Erlang(unit, counter),
        Family.Hyperexponential =>
            unit / T.IfLess(T.Uniform(counter - SplitMix.SideStep), parameter, parameter, 1 - parameter),
        Family.Lognormal => Lognormal(unit, counter),
        Family.Pareto => Pareto(unit),
        Family.Weibull => Weibull(unit),
        _ => unit,
    });

    // A method for each, as together they are more than the compiler will inline into one.
    [MethodImpl(NoInlining | AggressiveOptimization)]
    T Erlang<T>(T sum, ulong counter) where T : struct, ILanes<T>
    {
        for (int phase = 1; phase < parameter; phase++)
        {
            counter -= SplitMix.SideStep;
            sum += UnitExponential<T>(counter);
        }

        return sum;
    }

    /// <summary>By Box and Muller's method.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    T Lognormal<T>(T unit, ulong counter) where T : struct, ILanes<T>
    {
        T radius = T.Sqrt(unit + unit) * parameter;
        T angle = (T.Uniform(counter - SplitMix.SideStep) - 0.5) * Math.PI;
        return PortableMath.Exp(radius * PortableMath.Sin(angle));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    T Pareto<T>(T unit) where T : struct, ILanes<T> => PortableMath.Exp(unit * parameter) - 1.0;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    T Weibull<T>(T unit) where T : struct, ILanes<T> => PortableMath.Exp(PortableMath.Log(unit) * parameter);

    [MethodImpl(AggressiveInlining)]
    static T UnitExponential<T>(ulong counter) where T : struct, ILanes<T> =>
        PortableMath.Log(T.Uniform(counter)) * -1.0;

    [MethodImpl(AggressiveInlining)]
    T Capped<T>(T ticks) where T : struct, ILanes<T> => T.Min(ticks, cap);
}
