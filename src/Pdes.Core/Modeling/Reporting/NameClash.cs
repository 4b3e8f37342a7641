namespace Pdes.Modeling;

/// <summary>A reader of JSON keeps only one of two metrics or curves with the same name.</summary>
static class NameClash
{
    // A larger model would wait long for the check. Its report tells its names apart after the run.
    const int MostTallies = 100_000;

    /// <summary>Before the run, from a report on no time at all. Null if that shows none.</summary>
    public static string? Find(Model model)
    {
        if (model.TallyCount > MostTallies) return null;
        try
        {
            return Report.Clashes(model) is [var first, ..] ? first : null;
        }
        catch (Exception)
        {
            // A model need not be able to summarise nothing. Its report then tells its names apart after the run.
            return null;
        }
    }
}
