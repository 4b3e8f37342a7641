using Pdes.Bursts;

namespace Pdes.Engines.Splitting;

/// <summary>
/// A path of on/off sources into one queue, with no LPs and nothing drawn further ahead than need be. What has no
/// memory is drawn afresh at each step, and what has is drawn again in each copy, given how long it has lasted.
/// </summary>
sealed class QueuePath : SamplePath
{
    const int CostOfCell = 4, CostOfStep = 25, CostOfClock = 2, CostOfRedraw = 25, CostOfSize = 8;

    readonly SourceKind[] kinds;
    readonly KindRates[] rates;
    readonly long service;
    readonly long leastLimit;
    readonly QueueImportance importance;
    readonly Ziggurat ziggurat = new();
    readonly QueueState state;
    readonly QueueState?[] saved = new QueueState[Levels.Most + 1];
    readonly long[] savedTimes = new long[Levels.Most + 1];

    // No part of the state, so that a copy never sees what another has seen.
    RandomStream random;

    /// <param name="packets">An empty room for arrivals of unlike sizes; null if each brings one service.</param>
    public QueuePath(
        SourceKind[] kinds, long service, PacketRoom? packets, QueueImportance importance, long seed, Tally[] tallies)
        : base(tallies.Length)
    {
        this.kinds = kinds;
        this.service = service;
        this.importance = importance;
        rates = Array.ConvertAll(kinds, kind => KindRates.Of(kind, tallies));
        leastLimit = kinds.Min(kind => kind.Rule.MostWait);
        random = new(seed, 0);
        state = new(kinds.Length, kinds.Sum(kind => kind.IsCounted ? 0 : kind.Count), packets);
        StartSources();
    }

    /// <summary>Losses before this time are not recorded.</summary>
    public long CountsFrom { get; init; }

    /// <summary>By default that of a queue which relaxation can run.</summary>
    public double CostOfPlainArrival { get; init; } = 5;

    public override double PlainCostOfEvent => CostOfPlainArrival;

    [MethodImpl(AggressiveOptimization)]
    public override double Advance(long until)
    {
        long end = Math.Min(until, Time + importance.StageTicks);
        int cellsLeft = importance.StageCells;
        while (cellsLeft > 0 && Time < end)
        {
            long nextSwitch = Time + Draw(state.MeanSwitchGap);
            (long due, int source) = state.Clocks.First;
            long stop = Math.Min(end, Math.Min(nextSwitch, due));
            cellsLeft = state.Packets is null ? SendPoissonCells(stop, cellsLeft) : SendPoissonPackets(stop, cellsLeft);
            Cost += CostOfStep;
            if (cellsLeft == 0 || Time == end) break;
            if (Time == due) cellsLeft -= Tick(source);
            else SwitchCounted();
        }

        int cells = importance.StageCells - cellsLeft;
        Events += cells;
        Cost += CostOfCell * cells + CostOfClock * state.Clocks.All.Length;
        return importance.Of(state, Time);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Save(int slot)
    {
        saved[slot] ??= new(kinds.Length, state.Clocks.All.Length, state.Packets?.Empty());
        state.CopyTo(saved[slot]!);
        savedTimes[slot] = Time;
        Cost += CostOfStep;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Restore(int slot)
    {
        saved[slot]!.CopyTo(state);
        Time = savedTimes[slot];
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Diverge()
    {
        if (state.Clocks.All.Length == 0) return;
        foreach (ref SourceClock clock in state.Clocks.All.AsSpan())
        {
            SourceKind kind = kinds[clock.Kind];
            if (kind.Fit is { Source: var fit })
            {
                clock.Row = fit.Redraw(clock.Row, Time - clock.LastCell, ref random);
                clock.NextCell = clock.LastCell + fit.GapOf(clock.Row);
                continue;
            }

            long gapsStand = clock.IsOn ? Time : clock.PeriodStart;
            if (kind.On is not null)
                clock.PeriodEnd = Redrawn(clock.IsOn ? kind.On : kind.Off!, clock.PeriodStart, Time, clock.PeriodEnd);
            if (!kind.HasPoissonCells) clock.NextCell = Redrawn(kind.Gap, clock.LastCell, gapsStand, clock.NextCell);
        }

        state.Clocks.AllChanged();
        Cost += CostOfRedraw * state.Clocks.All.Length;
    }

    /// <summary>What ends just now is kept. Of the rest only that is known which the importance knows.</summary>
    [MethodImpl(AggressiveInlining)]
    long Redrawn(Duration duration, long start, long now, long end) =>
        end <= now ? end : start + random.SampleBeyond(duration, now - start);

    void StartSources()
    {
        int source = 0;
        for (int index = 0; index < kinds.Length; index++)
        {
            SourceKind kind = kinds[index];
            state.OnCounts[index] = kind.Count;
            for (int member = 0; member < kind.Count && !kind.IsCounted; member++, source++)
            {
                state.Clocks.All[source] = new()
                {
                    Kind = index,
                    IsOn = true,
                    PeriodEnd = kind.On is null ? TimeScale.Never - 1 : random.Sample(kind.On),
                    NextCell = kind.HasPoissonCells ? TimeScale.Never : random.Sample(kind.Gap),
                };
                if (kind.Fit is not { Source: var fit }) continue;
                ref SourceClock clock = ref state.Clocks.All[source];
                (clock.Row, clock.NextCell) = fit.First(ref random);
                clock.LastCell = clock.NextCell - fit.GapOf(clock.Row);
            }
        }

        state.Clocks.AllChanged();
        SumRates();
    }

    /// <summary>An exponential gap; later than any end if its mean is infinite.</summary>
    [MethodImpl(AggressiveInlining)]
    long Draw(double mean)
    {
        if (double.IsInfinity(mean)) return TimeScale.MaxTicks;
        return (long)Math.Min(ziggurat.Draw(random.NextCounter()) * mean + 0.5, TimeScale.MaxTicks);
    }

    /// <summary>Moves time on to the stop, or to the last cell allowed. Returns the cells left.</summary>
    [MethodImpl(AggressiveOptimization)]
    int SendPoissonCells(long stop, int cellsLeft)
    {
        double mean = state.MeanCellGap;
        long now = Time;
        long freeAt = state.FreeAt;
        RandomStream stream = random;
        for (; cellsLeft > 0 && !double.IsInfinity(mean); cellsLeft--)
        {
            ulong counter = stream.NextCounter();
            if (!ziggurat.TryQuickly(counter, out double unit)) unit = ziggurat.Draw(counter);
            double gap = unit * mean + 0.5;
            if (gap >= stop - now) break;
            now += double.ConvertToIntegerNative<long>(gap);

            // A mask in place of Math.Max, which would be a branch that no processor can predict.
            long wait = (freeAt - now) & ~((freeAt - now) >> 63);
            if (wait <= leastLimit || Accepts(SenderOfCell(stream.NextDouble()), wait, now))
                freeAt = now + wait + service;
        }

        random = stream;
        state.FreeAt = freeAt;
        Time = cellsLeft == 0 ? now : stop;
        return cellsLeft;
    }

    /// <summary>The same for arrivals of unlike sizes.</summary>
    [MethodImpl(AggressiveOptimization)]
    int SendPoissonPackets(long stop, int packetsLeft)
    {
        for (; packetsLeft > 0; packetsLeft--)
        {
            long gap = Draw(state.MeanCellGap);
            if (gap >= stop - Time) break;
            Time += gap;
            OfferPacket(rates.Length == 1 ? 0 : SenderOfCell(random.NextDouble()), row: 0);
        }

        if (packetsLeft > 0) Time = stop;
        return packetsLeft;
    }

    [MethodImpl(AggressiveInlining)]
    void OfferPacket(int kind, int row)
    {
        long size = kinds[kind].Fit?.Sizes?[row] ?? Math.Max(1, random.Draw(kinds[kind].Sizes!.Amount));
        if (!state.Packets!.TryAdd(size, Time, ref state.FreeAt)) Lose(kind, Time, size);
        Cost += CostOfSize;
    }

    [MethodImpl(AggressiveInlining)]
    int SenderOfCell(double uniform)
    {
        double left = uniform / state.MeanCellGap;
        int sender = 0;
        for (int kind = 0; kind < rates.Length && left >= 0; kind++)
        {
            double rate = state.OnCounts[kind] * rates[kind].Cells;
            if (rate > 0) sender = kind;
            left -= rate;
        }

        return sender;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    bool Accepts(int kind, long wait, long now)
    {
        if (wait <= kinds[kind].Rule.MostWait) return true;
        Lose(kind, now);
        return false;
    }

    void Lose(int kind, long now, long size = 1)
    {
        if (now < CountsFrom) return;
        if (rates[kind].TallyIndex >= 0) Record(rates[kind].TallyIndex, 1);
        if (rates[kind].UnitsIndex >= 0) Record(rates[kind].UnitsIndex, size);
    }

    /// <summary>Does what a source's clock is due for, and returns the cells that it sent.</summary>
    [MethodImpl(AggressiveOptimization)]
    int Tick(int source)
    {
        ref SourceClock clock = ref state.Clocks.All[source];
        SourceKind kind = kinds[clock.Kind];
        bool sends = clock.SendsNext;
        if (sends)
        {
            long wait = Math.Max(0, state.FreeAt - Time);
            if (state.Packets is not null) OfferPacket(clock.Kind, clock.Row);
            else if (wait <= leastLimit || Accepts(clock.Kind, wait, Time)) state.FreeAt = Time + wait + service;
            clock.LastCell = Time;
            if (kind.Fit is { Source: var fit }) clock.Row = fit.Next(clock.Row, ref random);
            clock.NextCell = Time + (kind.Fit?.Source.GapOf(clock.Row) ?? random.Sample(kind.Gap));
        }
        else
        {
            ChangePeriod(ref clock, kind);
        }

        state.Clocks.Changed(source);
        return sends ? 1 : 0;
    }

    [MethodImpl(AggressiveInlining)]
    void ChangePeriod(ref SourceClock clock, SourceKind kind)
    {
        clock.IsOn = !clock.IsOn;
        if (clock.IsOn && !kind.HasPoissonCells)
        {
            clock.LastCell += Time - clock.PeriodStart;
            clock.NextCell += Time - clock.PeriodStart;
        }

        clock.PeriodStart = Time;
        clock.PeriodEnd = Time + random.Sample(clock.IsOn ? kind.On! : kind.Off!);
        state.OnCounts[clock.Kind] += clock.IsOn ? 1 : -1;
        SumRates();
    }

    [MethodImpl(AggressiveOptimization)]
    void SwitchCounted()
    {
        double left = random.NextDouble() / state.MeanSwitchGap;
        (int Kind, int Change) chosen = default;
        for (int kind = 0; kind < rates.Length && left >= 0; kind++)
        {
            double ending = state.OnCounts[kind] * rates[kind].Ends;
            double starting = (rates[kind].Count - state.OnCounts[kind]) * rates[kind].Starts;
            if (ending + starting > 0) chosen = (kind, left < ending || starting == 0 ? -1 : 1);
            left -= ending + starting;
        }

        state.OnCounts[chosen.Kind] += chosen.Change;
        SumRates();
    }

    [MethodImpl(AggressiveInlining)]
    void SumRates()
    {
        double cells = 0;
        double switches = 0;
        for (int kind = 0; kind < rates.Length; kind++)
        {
            int on = state.OnCounts[kind];
            cells += on * rates[kind].Cells;
            switches += on * rates[kind].Ends + (rates[kind].Count - on) * rates[kind].Starts;
        }

        state.MeanCellGap = 1 / cells;
        state.MeanSwitchGap = 1 / switches;
    }
}
