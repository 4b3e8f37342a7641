namespace Pdes.Networks.Accounts;

enum DropCause : byte
{
    Full,
    Aqm,
    Scheduler,
    Policed,
    LinkDown,
    NoRoute,
}

/// <summary>What the records say of every packet.</summary>
/// <param name="Row">That of a replayed trace which it came from.</param>
readonly record struct PacketRow(
    Label Name, Label From, Label To, uint Flow, PacketKind Kind, uint Number, int Bytes, Ticks Created, Ticks Arrived,
    bool Marked, long? Row);

/// <param name="Towards">The other end of the port's link; empty if it came to no port.</param>
readonly record struct DropRow(
    Label Name, Label From, Label To, uint Flow, PacketKind Kind, uint Number, int Bytes, Ticks Created, Ticks Dropped,
    Label At, Label Towards, DropCause Cause, long? Row);

/// <summary>A row of flows.csv. A stream has no size or time, and a TCP flow no count of losses.</summary>
readonly record struct FlowRow(Label Name, Label From, Label To, uint Flow, Label Transport)
{
    public long? Bytes { get; init; }

    public Ticks? Start { get; init; }

    public Ticks? Fct { get; init; }

    public double? Slowdown { get; init; }

    public long DeliveredBytes { get; init; }

    public double? Goodput { get; init; }

    public long Packets { get; init; }

    public long? Lost { get; init; }

    public Ticks? MeanLatency { get; init; }

    public long? Retransmits { get; init; }

    public long? Timeouts { get; init; }
}

/// <summary>A row of links.csv. The queues are in bytes.</summary>
readonly record struct LinkRow(
    Label From, Label To, double? Utilization, long Packets, long Lost, double? MeanQueue, long MaxQueue,
    double? LossProbability, double Rate, Ticks Delay);
