using Pdes.Kernel;

namespace Pdes.Engines.TimeWarp;

/// <summary>An event that has run and is not yet committed. The LP's state from before it follows in memory.</summary>
struct JournalEntry<TMessage> where TMessage : unmanaged
{
    public Event<TMessage> Event;

    /// <summary>The position of the same LP's step before this one.</summary>
    public long Previous;

    public long FirstEffect;
    public ulong Outcomes;

    /// <summary>Negative once the step has been undone.</summary>
    public int EffectCount;
}
