namespace Pdes.Kernel;

enum NoticeKind
{
    Output,
    Stop,
    Fault,
}

/// <summary>Something that a handler did which reaches outside the simulation, and so waits for its commit.</summary>
/// <param name="At">The event. Notices take effect in the order of these.</param>
/// <param name="EndsAt">The time at which it ends the run; never for output.</param>
sealed record Notice(
    NoticeKind Kind, Envelope At, string Text, long EndsAt = TimeScale.Never, FaultOrigin? Origin = null);

/// <summary>A rank's notices that have not taken effect yet.</summary>
sealed class Notices
{
    readonly List<Notice> output = [], endings = [];

    /// <summary>The earliest time at which a stop request or a fault would end the run.</summary>
    public long EarliestEnd { get; private set; } = TimeScale.Never;

    /// <summary>The fault that a sequential run would meet first; null if there is none.</summary>
    public Notice? EarliestFault { get; private set; }

    /// <summary>For each of the model's tables of records. What is not kept is null.</summary>
    public PendingRows?[]? Rows { get; set; }

    public long RowsWaiting
    {
        get
        {
            long count = 0;
            foreach (PendingRows? table in Rows ?? []) count += table?.Count ?? 0;
            return count;
        }
    }

    public void Add(Notice notice)
    {
        ListOf(notice.Kind).Add(notice);
        Consider(notice);
    }

    /// <summary>Forgets the latest notice of an event that is being undone.</summary>
    public void Retract(NoticeKind kind, Envelope at)
    {
        List<Notice> notices = ListOf(kind);
        notices.RemoveAt(notices.FindLastIndex(notice => EventId.Of(notice.At) == EventId.Of(at)));
        if (kind == NoticeKind.Output) return;
        EarliestEnd = TimeScale.Never;
        EarliestFault = null;
        endings.ForEach(Consider);
    }

    /// <summary>Removes and returns the output of the events before <paramref name="time"/>.</summary>
    public Notice[] TakeOutput(long time)
    {
        if (output.Count == 0) return [];
        Notice[] due = [.. output.Where(notice => notice.At.Time < time)];
        output.RemoveAll(notice => notice.At.Time < time);
        return due;
    }

    /// <summary>By event, and within one event as given.</summary>
    public static IEnumerable<Notice> InOrder(IEnumerable<Notice> notices) =>
        notices.Order(Comparer<Notice>.Create((left, right) => left.At.CompareTo(right.At)));

    List<Notice> ListOf(NoticeKind kind) => kind == NoticeKind.Output ? output : endings;

    void Consider(Notice notice)
    {
        EarliestEnd = Math.Min(EarliestEnd, notice.EndsAt);
        if (notice.Kind == NoticeKind.Fault && EarliestFault?.At.Precedes(notice.At) != true) EarliestFault = notice;
    }
}
