namespace Pdes.Modeling;

/// <summary>
/// The keys <c>streams</c> and <c>title</c>. A model that reads a key of either name keeps it for itself.
/// </summary>
/// <param name="PairsStreams">Null if the scenario does not say.</param>
/// <param name="CanPair">False if <c>streams</c> is the model's own key.</param>
sealed record StudyKeys(string? Title, bool? PairsStreams, bool CanPair)
{
    public const string Streams = "streams", Paired = "paired";

    const string TitleKey = "title";

    /// <summary>After the model has read its keys.</summary>
    public static StudyKeys Read(ScenarioKeys keys)
    {
        string? title = !keys.WasAskedFor(TitleKey) && keys.Has(TitleKey) ? keys.Text(TitleKey) : null;
        bool canPair = !keys.WasAskedFor(Streams);
        bool? pairs = canPair && keys.Has(Streams) ? keys.Choice(Streams, ["plain", Paired]) == 1 : null;
        return new(title, pairs, canPair);
    }
}
