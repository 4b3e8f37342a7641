namespace Pdes.Networks.RareLosses;

/// <summary>Chooses the ports at which splitting seeks losses: those that theory says will lose the most.</summary>
sealed class LossSearch
{
    // The bounds are rough, so a port is left out only if it is far behind the first.
    const double LeastShareOfFirst = 1e-5;

    readonly Network network;
    readonly Crossings crossings;
    readonly Bottleneck[] sought;
    readonly Scope?[] scopes;

    public LossSearch(Network network)
    {
        this.network = network;
        crossings = new(network);
        Bottleneck[] ranked = [.. crossings.ByPort
            .Where(port => crossings.MayLose(port.Key))
            .Select(port => new Bottleneck(network, port.Key, port))
            .OrderByDescending(port => port.LossBound)];
        sought = [.. ranked.Take(LossParts.MostSought)
            .Where(port => port.LossBound >= LeastShareOfFirst * ranked[0].LossBound)];
        LeftOut = ranked[sought.Length..];
        scopes = new Scope[sought.Length];
        Events = [.. sought.Select((port, slot) => port.EventFor(slot))];
        network.Books.SoughtPorts = Array.ConvertAll(sought, port => port.Port);
    }

    public IReadOnlyList<RareEvent> Events { get; }

    /// <summary>The other ports that may lose packets, the likeliest first.</summary>
    public Bottleneck[] LeftOut { get; }

    /// <summary>In ticks, of any stream's links together.</summary>
    public long LongestDelay => crossings.Paths.Values.Max(DelayAlong);

    public Scope ScopeOf(int slot, bool isRepeated) =>
        scopes[slot] ??= new ScopeFinder(network, crossings, sought[slot]).Find(Events[slot].Queue!, isRepeated);

    long DelayAlong(List<(int Port, double Share)> path)
    {
        var byNode = new Dictionary<int, long>();
        foreach ((int port, _) in path)
        {
            (int node, int peer, _, _) = network.Topology.Ports[port];
            long overThis = byNode.GetValueOrDefault(node) + network.DelayOf(port);
            byNode[peer] = Math.Max(byNode.GetValueOrDefault(peer), overThis);
        }

        return byNode.Values.Max();
    }
}
