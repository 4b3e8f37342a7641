namespace Pdes.Networks.Plans;

/// <summary>The part of a network that bears on the losses of one port, which is all that splitting copies.</summary>
sealed class Scope(FedQueue queue)
{
    public FedQueue Queue => queue;

    /// <summary>By their indices in the topology. A packet that comes to any other is gone.</summary>
    public Dictionary<int, PortInScope> Ports { get; } = [];

    /// <summary>The streams that run, each with its feed of the queue; null for one that only gets in others' way.</summary>
    public Dictionary<int, int?> FeedByStream { get; } = [];
}

/// <param name="Delay">Null if nothing that it sends matters any more.</param>
/// <param name="WorthOfTick">The importance of each tick of its backlog.</param>
readonly record struct PortInScope(long? Delay, double WorthOfTick);
