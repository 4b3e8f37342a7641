namespace Pdes.Kernel;

/// <summary>The wording of what the kernel refuses, kept out of the hot code.</summary>
static class SendErrors
{
    public static ModelException NegativeDelay(long delay, TimeScale time) =>
        new($"it sent a message with the negative delay {time.Format(delay)}");

    public static ModelException NoLink(int to, Blueprint blueprint) => new((uint)to < (uint)blueprint.ProcessCount
        ? $"it sent a message to {blueprint.NameOf(to)}, but has no link to it. Declare one with Layout.Connect"
        : $"it sent a message to LP {to}, but the model has LPs 0 to {blueprint.ProcessCount - 1}");

    public static ModelException BelowLookahead(string receiver, long delay, long lookahead, TimeScale time) =>
        new($"it sent a message to {receiver} with delay {time.Format(delay)}, "
            + $"below the link's lookahead of {time.Format(lookahead)}");

    public static ModelException BrokenPromise(string sender) =>
        new($"{sender} sent a message that arrives before the time "
            + "that its EarliestOutput or NextRelease had promised");

    public static ModelException FutureOutcome() => new("it recorded something at a time that has not come yet");

    public static ModelException NegativeCount(long value) =>
        new($"it counted the value {value} in a histogram, which takes only values of at least 0");

    public static ModelException StopNotAllowed() =>
        new("it asked to stop the run, which the model must first allow with Layout.AllowStop");

    public static ModelException TimeStandsStill() =>
        new("time stands still: events keep causing more events with no delay. "
            + "Give some step of that loop a delay of at least one tick");
}
