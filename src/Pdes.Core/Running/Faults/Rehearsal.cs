namespace Pdes.Running;

/// <summary>Summarises no time at all, so that a mistake in a model's report does not cost a whole run.</summary>
static class Rehearsal
{
    // A larger model would wait long for the check.
    const int MostTallies = 100_000;

    /// <exception cref="MisuseException">The report can never be made.</exception>
    public static void Hold(Model model)
    {
        if (model.TallyCount > MostTallies) return;
        try
        {
            Report.Clashes(model);
        }
        catch (Exception error) when (error is not MisuseException)
        {
            // A model need not be able to summarise nothing.
        }
    }
}
