using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>What <c>auto</c> decides for a model of LPs, and why.</summary>
/// <param name="Ranks">How many ranks get LPs.</param>
sealed record ProtocolChoice(Protocol Protocol, int Ranks, string Reason)
{
    // What one rank must have, to gain more from a second core than it spends on keeping in step.
    const int EventsPerWindow = 120, LpsForOptimism = 48, PendingForOptimism = 192;
    const int MostNeighboursForPromises = 8;

    /// <summary>Collective. Runs the model's first few thousand events on each rank alone, to see how dense and how costly they are.</summary>
    public static ProtocolChoice Make(Model model, Blueprint blueprint, Func<int, Partition> partitionOver, ITransport transport)
    {
        if (transport.Size == 1) return Alone("there is one rank");

        // Ranks that share a core only get in each other's way.
        Span<long> usable = [transport.RanksOnHost == transport.Size ? Math.Min(transport.Size, transport.Cores) : transport.Size];
        transport.Reduce(Reduction.Min, usable);
        int ranks = (int)Math.Min(usable[0], blueprint.ProcessCount);
        if (ranks <= 1) return Alone(usable[0] == 1 ? "there is one core" : "the model is too small to share");

        Partition partition = partitionOver(ranks);
        var links = new RankLinks(blueprint, partition, transport.Rank, transport.Size);
        Trial trial = Trial.Run(model, blueprint, partition, links, transport);
        string on = ranks < transport.Size ? $", on {ranks} ranks as there are {ranks} cores" : "";
        if (trial.Busiest > 0.7 * trial.Events) return Alone("most of the events fall to one rank");
        if (links.Tightest is null) return new(Protocol.Window, ranks, $"no link joins two ranks{on}");

        double perWindow = trial.PerLookahead / ranks;
        if (perWindow >= EventsPerWindow)
        {
            return trial.MostNeighbours <= MostNeighboursForPromises
                ? new(Protocol.NullMessage, ranks, $"a rank has about {perWindow:0} events within its lookahead, and few neighbours{on}")
                : new(Protocol.Window, ranks, $"a rank has about {perWindow:0} events within its lookahead, and many neighbours{on}");
        }

        string lookahead = links.LeastLookahead == 0 ? "there is no lookahead"
            : perWindow < 1 ? "a rank has less than one event within its lookahead"
            : $"a rank has only {perWindow:0.#} events within its lookahead";
        if (blueprint.ProcessCount < LpsForOptimism * ranks || trial.Pending < PendingForOptimism * ranks) return Alone($"{lookahead}, and too few LPs are active for optimism to pay");
        return OptimismPays(trial.EventNanoseconds, ranks)
            ? new(Protocol.TimeWarp, ranks, $"{lookahead}, but enough LPs are active to keep rollbacks rare{on}")
            : Alone($"{lookahead}, and an event takes only {trial.EventNanoseconds} ns, too little for optimism to pay on {ranks} cores");
    }

    /// <summary>The left side is a fit to what an event costs under Time Warp, with its journal, its messages and the waiting.</summary>
    public static bool OptimismPays(long eventNanoseconds, int ranks) => 1.5 * eventNanoseconds + 60 < eventNanoseconds * ranks;

    static ProtocolChoice Alone(string reason) => new(Protocol.Sequential, 1, reason);
}
