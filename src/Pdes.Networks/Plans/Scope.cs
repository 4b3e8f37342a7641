namespace Pdes.Networks.Plans;

/// <summary>The part of a network that bears on the losses of one port, which is all that splitting copies.</summary>
/// <param name="Delays">
/// By port; null for one whose packets matter no more once sent. A packet that comes to any other port is gone.
/// </param>
/// <param name="Nodes">Null for a node that no packet comes to.</param>
sealed record Scope(FedQueue Queue, Dictionary<int, long?> Delays, NodeInScope?[] Nodes);

/// <param name="Streams">Those that run.</param>
/// <param name="Feeds">For each of those with bursts, its feed of the queue; null if it only hinders others.</param>
/// <param name="Worths">For each of its ports, the importance of a tick of backlog.</param>
sealed record NodeInScope(PacketStream[] Streams, int?[] Feeds, double[] Worths);
