using Pdes.TimeParallel;

namespace Pdes.Models.Queueing;

/// <summary>A network as a Markov chain on the number of jobs of each class at each station.</summary>
sealed class NetworkChain(Network network)
{
    readonly int classes = network.Classes.Length;

    /// <summary>
    /// None for a network of many alike tandems, whose state would never come again, or one with a fitted log.
    /// </summary>
    public IReadOnlyList<string> Places =>
        field ??= network.HasFits || Array.Exists(network.Stations, station => station.Copies > 1)
            ? []
            : [.. PlaceNames()];

    public IReadOnlyList<int> InitialState => [.. network.Flows.Select(flow => flow.Jobs)];

    /// <summary>With several classes in one line, their order is part of the state too.</summary>
    public bool IsMemoryless => !network.HasFits && Array.TrueForAll(network.Stations, station =>
        station.Delay is null or { Distribution.Mean: 0 }
        && (classes == 1 || station.Discipline == Discipline.Ps || station.Servers == Station.Unlimited)
        && Array.TrueForAll(station.Flows, HasNoMemory));

    /// <summary>An empty network remembers only the time since each source's last arrival.</summary>
    public Regeneration? Regeneration
    {
        get
        {
            (int Place, Flow Flow)[] sources = [.. network.Flows.Index().Where(one => one.Item.Arrivals is not null)];
            if (Array.TrueForAll(sources, source => source.Flow.Arrivals!.Distribution.IsMemoryless))
                return Regeneration.WhenEmpty;
            return sources is [(var entry, { Bulk.Mean: 1, Baulking: null })] ? Regeneration.OnArrivalAt(entry) : null;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static int PlaceOf(Station station, int jobClass) => station.Index * station.Flows.Length + jobClass;

    public void ListMoves(ReadOnlySpan<int> state, List<Move> moves)
    {
        foreach (Station station in network.Stations)
        {
            int present = Present(station, state);
            int busy = Math.Min(present, station.Servers);
            for (int jobClass = 0; jobClass < classes; jobClass++)
            {
                Flow flow = station.Flows[jobClass];
                int place = PlaceOf(station, jobClass);
                if (flow.Arrivals is not null)
                    Offer(new(Move.Outside, 0, flow.ArrivalRate), station, jobClass, state, moves);
                if (state[place] == 0) continue;

                double share = (double)state[place] / present;
                double served = busy * share / Math.Max(1, flow.MeanService(network.Classes[jobClass]));
                foreach ((Station to, double chance) in flow.Routes.Choices)
                    Offer(new(place, 0, served * chance), to, jobClass, state, moves);

                double reneging = flow.Patience is { } patience
                    ? (present - busy) * share / Math.Max(1, patience.MeanTicks)
                    : 0;
                double leaving = served * flow.Routes.ChanceOfLeaving + reneging;
                if (leaving > 0) moves.Add(new(place, Move.Outside, leaving));
            }
        }
    }

    static bool HasNoMemory(Flow flow) =>
        flow is { Service.Distribution.IsMemoryless: true, Bulk.Mean: 1 }
        && flow.Arrivals?.Distribution.IsMemoryless != false
        && flow.Patience?.Distribution.IsMemoryless != false;

    IEnumerable<string> PlaceNames() =>
        from station in network.Stations
        from jobs in network.Classes
        select classes == 1 ? station.Name : $"{station.Name}.{jobs.Name}";

    /// <summary>Adds a move to a station, and to wherever the job goes if it does not get in.</summary>
    void Offer(Move move, Station to, int jobClass, ReadOnlySpan<int> state, List<Move> moves)
    {
        for (int hops = 0; hops <= network.Stations.Length; hops++)
        {
            int found = Present(to, state) - (move.From >= 0 && move.From / classes == to.Index ? 1 : 0);
            if (found < to.Capacity)
            {
                double baulks = to.Flows[jobClass].ChanceOfBaulking(found);
                if (baulks < 1) moves.Add(move with { To = PlaceOf(to, jobClass), Rate = move.Rate * (1 - baulks) });
                if (baulks == 0) return;
                move = move with { Rate = move.Rate * baulks };
                break;
            }

            if (to.DropsTo is null) break;
            to = to.DropsTo;
        }

        moves.Add(move with { To = Move.Outside });
    }

    int Present(Station station, ReadOnlySpan<int> state)
    {
        int present = 0;
        foreach (int count in state.Slice(station.Index * classes, classes)) present += count;
        return present;
    }
}
