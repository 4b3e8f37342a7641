namespace Pdes.Engines.TimeWarp;

/// <summary>An event that has run and is not yet committed. The LP's state from before it follows in memory.</summary>
struct JournalEntry<TMessage> where TMessage : unmanaged
{
    public Event<TMessage> Event;

    /// <summary>The position of the same LP's entry before this one.</summary>
    public long Previous;

    public long FirstEffect;
    public ulong Outcomes;
    public int EffectCount;
    public Logging Logging;

    public readonly bool IsUndone => EffectCount < 0;

    public void MarkUndone() => EffectCount = -1;
}
