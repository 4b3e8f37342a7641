namespace Pdes.Hosting.Ranks;

/// <summary>Words a failure for the user, with its place in the model's code if it has one.</summary>
static class FailureText
{
    static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>For the command line, which has the console to itself.</summary>
    public static string Of(Exception failure, bool verbose, StopRequest stop)
    {
        FaultSite? site = Quietly(() => FaultSite.Of(failure, verbose ? TimeSpan.MaxValue : Patience, WantsStop));
        string text = Placed(failure, site);
        if (site?.ToString() is not { Length: > 0 }) return text;
        if (site.RanOutOfTime && site.Frames is not [{ Place: not null }, ..])
            return $"{text}. With --verbose, the run is repeated up to here to find the line.";
        if (!verbose) return text;
        return string.Join(Environment.NewLine, [text, .. site.Frames.Select(frame => $"   in {frame}")]);

        bool WantsStop() => stop.WantsStop;
    }

    /// <summary>For a library call, which must leave the console to the program's other threads.</summary>
    public static string Of(Exception failure, Func<bool> wantsStop) =>
        Placed(failure, FaultSite.Of(failure, Patience, wantsStop));

    static string Placed(Exception failure, FaultSite? site) =>
        site?.ToString() is { Length: > 0 } place ? $"{CauseOf(failure)} ({place})" : CauseOf(failure);

    static string CauseOf(Exception error) => error switch
    {
        OutOfMemoryException => "it ran out of memory. Use more hosts or a smaller model.",
        AgreedFailureException or TransportException or IOException or UnauthorizedAccessException => error.Message,
        _ => ModelException.CauseOf(error),
    };

    /// <summary>What a model writes to the console itself must not appear a second time.</summary>
    static FaultSite? Quietly(Func<FaultSite?> find)
    {
        TextWriter output = Console.Out;
        Console.SetOut(TextWriter.Null);
        try
        {
            return find();
        }
        finally
        {
            Console.SetOut(output);
        }
    }
}
