namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// A whole small network without memory as one LP, for the copies of splitting. Its state is a count at each station,
/// an event is one job's move, and it tallies only drops. That is several times as fast as stations with timers.
/// </summary>
struct MarkovNetwork : ISplittableProcess<Job>
{
    const int MostStations = 16, ManyJobs = 100;

    // Moves are a whole number of ticks apart, which must not slow them.
    const double FewestTicksPerMove = 1000;

    Counts present;
    double totalRate;

    public static bool Fits(Network network, bool isMemoryless)
    {
        Station[] stations = network.Stations;
        if (!isMemoryless || network.Classes.Length > 1 || stations.Length > MostStations) return false;
        if (!Array.TrueForAll(stations, station => station.Copies == 1 && !DropsInRing(station))) return false;
        double busyRate = stations.Sum(station => MarkovRates.Of(station).At(Math.Min(station.Capacity, ManyJobs)));
        return busyRate < 1 / FewestTicksPerMove;
    }

    public void Start(ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        foreach (Station station in model.Stations)
            for (int job = 0; job < station.Flows[0].Jobs; job++) Offer(station, ref sim);
        AwaitMove(model, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Job message, ref Context<Job> sim)
    {
        var model = sim.Model<NetworkModel>();
        MarkovRates[] rates = model.MarkovRates;
        double left = sim.Random.NextDouble() * totalRate;
        int index = 0;
        for (; index < rates.Length - 1 && left >= rates[index].At(present[index]); index++)
            left -= rates[index].At(present[index]);

        Station station = model.Stations[index];
        bool wasServed = left < rates[index].BeforeReneging(present[index]);
        if (left < rates[index].Arriving) Offer(station, ref sim);
        else if (present[index] > 0) Leave(station, wasServed, ref sim);
        AwaitMove(model, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(ref Context<Job> sim)
    {
        Station[] stations = sim.Model<NetworkModel>().Stations;
        double sum = 0;
        for (int index = 0; index < stations.Length; index++) sum += stations[index].Worth.Of(present[index]);
        return sum;
    }

    static bool DropsInRing(Station station)
    {
        Station? next = station;
        for (int hops = 0; hops <= MostStations && next is not null; hops++) next = next.DropsTo;
        return next is not null;
    }

    [MethodImpl(AggressiveInlining)]
    void Leave(Station station, bool wasServed, ref Context<Job> sim)
    {
        present[station.Index]--;
        int next = wasServed ? station.Flows[0].Routes.Pick(0, ref sim.Random) : Routes.Out;
        if (next != Routes.Out) Offer(sim.Model<NetworkModel>().Stations[next], ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void Offer(Station station, ref Context<Job> sim)
    {
        if (present[station.Index] >= station.Capacity) Drop(station, ref sim);
        else if (!station.Flows[0].Baulks(present[station.Index], ref sim.Random)) present[station.Index]++;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Drop(Station station, ref Context<Job> sim)
    {
        sim.Add(station.Accounts.Drops, 1);
        if (station.DropsTo is { } fallback) Offer(fallback, ref sim);
    }

    /// <summary>Copies share this wait, which has no bearing on the moves after it.</summary>
    [MethodImpl(AggressiveInlining)]
    void AwaitMove(NetworkModel model, ref Context<Job> sim)
    {
        MarkovRates[] rates = model.MarkovRates;
        totalRate = 0;
        for (int index = 0; index < rates.Length; index++) totalRate += rates[index].At(present[index]);
        if (totalRate == 0) return;

        // Any exponential duration serves, once it is scaled.
        Duration clock = model.Stations[0].Flows[0].Service!;
        double wait = sim.Random.Sample(clock) * rates[0].Serving / totalRate;
        sim.Send(sim.Self, (long)Math.Clamp(wait + 0.5, 1, TimeScale.MaxTicks), Job.Reminder(Signal.Wake));
    }

    [InlineArray(MostStations)]
    struct Counts
    {
        int first;
    }
}

/// <summary>A station's rates per tick: of arrivals from outside, of one server, and of one job that waits.</summary>
readonly record struct MarkovRates(double Arriving, double Serving, double Reneging, int Servers)
{
    public static MarkovRates Of(Station station)
    {
        Flow flow = station.Flows[0];
        return new(flow.ArrivalRate, 1 / flow.Service!.MeanTicks, 1 / flow.Patience?.MeanTicks ?? 0, station.Servers);
    }

    [MethodImpl(AggressiveInlining)]
    public double BeforeReneging(int present) => Arriving + Serving * Math.Min(present, Servers);

    /// <summary>Of all moves.</summary>
    [MethodImpl(AggressiveInlining)]
    public double At(int present) => BeforeReneging(present) + Reneging * Math.Max(0, present - Servers);
}
