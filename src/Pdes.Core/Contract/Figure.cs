namespace Pdes.Contract;

/// <summary>
/// A count that describes how a run went. An engine declares those that are its own; here are those that results
/// have under several protocols.
/// </summary>
/// <param name="Name">Its name in a result's <c>engine</c>.</param>
/// <param name="IsLargestOfRanks">Whether a run's figure is the largest of its ranks', and not their sum.</param>
/// <param name="IsPeak">Whether it is the largest of something, and so does not add up over time.</param>
sealed record Figure(string Name, bool IsLargestOfRanks = false, bool IsPeak = false)
{
    /// <summary>Those that were committed.</summary>
    public static readonly Figure Events = new("events");

    public static readonly Figure NullMessages = new("null_messages");
    public static readonly Figure Rollbacks = new("rollbacks");
    public static readonly Figure RolledBackEvents = new("rolled_back_events");

    /// <summary>Events that came to an LP after a later one.</summary>
    public static readonly Figure Stragglers = new("stragglers");

    public static readonly Figure Lps = new("lps");
    public static readonly Figure RemoteEvents = new("remote_events");
    /// <summary>Those that carried events, promises or markers from one rank to another.</summary>
    public static readonly Figure Messages = new("batches");

    /// <summary>Those of them that passed between hosts.</summary>
    public static readonly Figure HostMessages = new("host_messages");

    /// <summary>LPs that moved to another rank.</summary>
    public static readonly Figure Moves = new("migrations");

    /// <summary>A saved result has only the name.</summary>
    public bool Equals(Figure? other) => Name == other?.Name;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
}
