namespace Pdes.Modeling;

/// <summary>Summarises no time at all, so that a mistake in a model's report does not cost a whole run.</summary>
static class Rehearsal
{
    // A larger model would wait long for the check. Its report tells its names apart after the run.
    const int MostTallies = 100_000;

    /// <summary>Returns the names that the report gives twice, each with its kind.</summary>
    /// <exception cref="MisuseException">The report can never be made.</exception>
    public static IReadOnlyList<string> Hold(Model model)
    {
        try
        {
            return model.TallyCount > MostTallies ? [] : Report.Clashes(model);
        }
        catch (Exception error) when (error is not MisuseException)
        {
            // A model need not be able to summarise nothing. Its report then tells its names apart after the run.
            return [];
        }
    }

    /// <summary>Null if there is none. A reader of JSON keeps only one of two metrics or curves of one name.</summary>
    public static string? FindClash(Model model)
    {
        try
        {
            return Hold(model) is [var first, ..] ? first : null;
        }
        catch (MisuseException)
        {
            // The run tells of it.
            return null;
        }
    }
}
