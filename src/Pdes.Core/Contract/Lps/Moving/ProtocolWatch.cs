namespace Pdes.Contract;

/// <summary>
/// What <c>auto</c> does while a run lasts. After each period it sets the measured time of an event against each
/// protocol's forecast for each number of ranks. It changes once staying has lost as much as a change costs. What it
/// measures corrects the forecasts, so a change that was a mistake is taken back and not soon made again.
/// </summary>
/// <param name="teams">The sets of ranks that it may use, each of another size.</param>
/// <param name="known">The conditions at the start.</param>
/// <param name="place">Shares the LPs among a team.</param>
sealed class ProtocolWatch(
    ITransport transport, LpProtocol[] protocols, HostMap[] teams, Conditions known, Func<HostMap, Partition> place)
{
    // Another way must promise to take less than this share of the time, for so many periods in a row.
    const double TimeWorthAChange = 0.85;
    const int PeriodsToBeSure = 2;

    // Where the rest of the run would gain so many times the cost, a part of it in losses is enough.
    const int AmpleGainPerCost = 10, CostPerLossIfAmple = 4;

    // The first periods after a change go to the compiler and cold caches. For some more, the imbalance is not held
    // against it, as the balancers may yet remove that.
    const int PeriodsToWarmUp = 2, PeriodsToEvenOut = 12;

    // Events take longer on a rank among others, which shares caches or a core, and sends some of them away.
    const double TimeOfEventAlone = 0.85;

    const int PeriodsRemembered = 4, MostDoublings = 6;

    // In nanoseconds, and in moves: how long a bad experience lasts.
    const long LeastMemory = 200_000_000, MemoryPerCost = 20;

    // A way that has not been tried is taken to be as much slower than its forecast as the present one, up to this.
    const double MostInheritedError = 1.5;

    readonly List<Experience> experiences = [];
    double presentError = 1;
    Conditions conditions = known;
    LpProtocol? favourite;
    double loss;
    int periodsAhead;
    int periodsSinceChange;

    /// <summary>Collective. Null to stay.</summary>
    public Arrangement? Judge(Situation now, Period period)
    {
        var current = new Choice(now.Arrangement.Protocol, now.Arrangement.Ranks);
        periodsSinceChange++;
        if (periodsSinceChange <= 0) return null;

        long wall = period.Wall - (periodsSinceChange <= PeriodsToEvenOut ? period.Delay : 0);
        double measured = (double)wall / period.Committed;
        Observe(now, period);
        Learn(current, measured);
        Forgive(current, period);

        Choice best = BestChoice();
        double gain = 1 - Forecast(best) / measured;

        // The forecast of the present way has its earlier periods in it, so one slow period decides nothing.
        bool isAhead = Forecast(best) < TimeWorthAChange * Math.Min(measured, Forecast(current));
        if (!isAhead || best.Protocol != favourite) periodsAhead = 0;
        if (isAhead) periodsAhead++;
        loss = isAhead ? loss + gain * wall : loss / 2;
        favourite = best.Protocol;
        if (periodsAhead < PeriodsToBeSure || !HasLostEnough(best, period, gain)) return null;

        loss = 0;
        if (!HoldsOnCloserLook(best, now, period, measured)) return null;
        ExperienceOf(current)!.TimesLeft++;
        periodsAhead = 0;
        periodsSinceChange = -PeriodsToWarmUp;
        Partition partition = best.Ranks == current.Ranks ? now.Arrangement.Partition : place(TeamOf(best));
        string reason = $"it expected {Forecast(best):0} ns an event, where the run was taking {measured:0} ns";
        return new(best.Protocol, partition) { Reason = reason };
    }

    /// <summary>Collective.</summary>
    void Observe(Situation now, Period period)
    {
        bool isAlone = now.Arrangement.Ranks == 1;
        double eventsPerTick = (double)period.Committed / period.Ticks;
        conditions = conditions with
        {
            EventsInLookahead = Math.Min(period.Committed, eventsPerTick * conditions.Lookahead),

            // All that are pending, until a change is near enough to be worth looking at each.
            ImminentEvents = transport.Sum<long>(now.Kernel.PendingCount),
            CutShare = isAlone ? conditions.CutShare : Math.Min(1, (double)period.RemoteEvents / period.Events),
        };
        if (now.Arrangement.Protocol.HasOwnLoops) return;
        conditions = conditions with { EventNanoseconds = period.EventNanoseconds * (isAlone ? 1 : TimeOfEventAlone) };
    }

    void Learn(Choice current, double measured)
    {
        if (ExperienceOf(current) is null) experiences.Add(new(current));
        double forecast = PlainForecast(current);
        if (current.Ranks == 1 || !double.IsFinite(forecast)) return;
        Experience experience = ExperienceOf(current)!;
        experience.Error += (measured / forecast - experience.Error) / Math.Min(periodsSinceChange, PeriodsRemembered);
        presentError = experience.Error;
    }

    /// <summary>
    /// A way may have been slow through a passing cause, so the memory of that fades: slower each time.
    /// </summary>
    void Forgive(Choice current, Period period)
    {
        foreach (Experience other in experiences)
        {
            if (other == ExperienceOf(current) || other.Error <= 1) continue;
            long memory = (LeastMemory + MemoryPerCost * period.MoveCost) << Math.Min(other.TimesLeft, MostDoublings);
            other.Error -= (other.Error - 1) * Math.Min(1, (double)period.Wall / memory);
        }
    }

    Choice BestChoice()
    {
        var best = new Choice(protocols[0], teams[0].Ranks);
        foreach (HostMap team in teams)
        {
            foreach (LpProtocol protocol in protocols)
            {
                var choice = new Choice(protocol, team.Ranks);
                if (Forecast(choice) < Forecast(best)) best = choice;
            }
        }

        return best;
    }

    bool HasLostEnough(Choice best, Period period, double gain)
    {
        const long CostOfCompilingLoops = 100_000_000;
        bool hasRun = experiences.Exists(known => known.Choice.Protocol == best.Protocol);
        bool mustCompile = best.Protocol.HasOwnLoops && !hasRun;
        long cost = period.MoveCost + (mustCompile ? CostOfCompilingLoops : 0);
        int timesLeft = ExperienceOf(best)?.TimesLeft ?? 0;
        double toRepay = cost << Math.Min(timesLeft, MostDoublings);
        double gainToCome = gain * period.WallLeft;
        double leastLoss = gainToCome > AmpleGainPerCost * toRepay ? toRepay / CostPerLossIfAmple : toRepay;
        return loss > leastLoss && gainToCome > 2 * cost;
    }

    /// <summary>Collective.</summary>
    bool HoldsOnCloserLook(Choice best, Situation now, Period period, double measured)
    {
        double ticks = (double)period.Ticks * Conditions.ImminentWithinEvents * best.Ranks / period.Committed;
        int imminent = now.Kernel.CountPendingWithin((long)Math.Min(ticks, TimeScale.MaxTicks));
        conditions = conditions with { ImminentEvents = transport.Sum<long>(imminent) };
        return Forecast(best) < TimeWorthAChange * measured;
    }

    double Forecast(Choice choice)
    {
        double untried = choice.Ranks == 1 ? 1 : Math.Clamp(presentError, 1, MostInheritedError);
        return PlainForecast(choice) * (ExperienceOf(choice)?.Error ?? untried);
    }

    double PlainForecast(Choice choice) =>
        choice.Protocol.Consider(conditions with { Hosts = TeamOf(choice) })?.EventNanoseconds
        ?? double.PositiveInfinity;

    HostMap TeamOf(Choice choice) => Array.Find(teams, team => team.Ranks == choice.Ranks)!;

    /// <summary>The protocols that live on lookahead share theirs, as they are helped and hindered alike.</summary>
    Experience? ExperienceOf(Choice choice) => experiences.Find(known =>
        known.Choice.Ranks == choice.Ranks && known.Choice.Protocol.NeedsLookahead == choice.Protocol.NeedsLookahead);

    sealed record Choice(LpProtocol Protocol, int Ranks);

    sealed class Experience(Choice choice)
    {
        public Choice Choice => choice;

        /// <summary>The measured time over the forecast one.</summary>
        public double Error { get; set; } = 1;

        public int TimesLeft { get; set; }
    }
}
