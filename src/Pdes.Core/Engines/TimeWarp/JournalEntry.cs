namespace Pdes.Engines.TimeWarp;

/// <summary>
/// An event that has run and is not yet committed. The LP's state from before it follows in memory. Its effects and its
/// outcomes end where the next entry's begin, so nothing has to be written after its handler.
/// </summary>
struct JournalEntry<TMessage> where TMessage : unmanaged
{
    public Event<TMessage> Event;

    /// <summary>The position of the same LP's entry before this one.</summary>
    public long Previous;
    public long FirstEffect;

    /// <summary>The <see cref="Bookkeeper.Outcomes"/> before it ran.</summary>
    public ulong OutcomesBefore;
    public Logging Logging;
    public bool IsUndone;
}
