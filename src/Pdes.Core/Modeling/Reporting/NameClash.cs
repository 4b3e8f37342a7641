namespace Pdes.Modeling;

/// <summary>A reader of JSON keeps only one of two metrics or curves with the same name.</summary>
static class NameClash
{
    /// <summary>Before the run, from a report on no time at all. Null if that shows none.</summary>
    public static string? Find(Model model)
    {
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
