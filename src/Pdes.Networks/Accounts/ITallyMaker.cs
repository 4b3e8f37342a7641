namespace Pdes.Networks.Accounts;

/// <summary>Lends out what only a model can make.</summary>
interface ITallyMaker
{
    Tally Tally();

    Histogram Histogram(bool needsIntervals = true);

    TallyArray Array(int length);

    PeakArray Peaks(int length);

    Label Label(string text);

    RecordTable<TRow> Table<TRow>(string name, bool isOfResult = false) where TRow : unmanaged;

    /// <summary>What is made after this is outside the digest.</summary>
    void BeginAdditions();
}
