using Pdes.Kernel;

namespace Pdes.Hosting.Records;

/// <summary>
/// Keeps a run's records. After each step every rank turns its final rows into text, and rank 0 merges and writes them.
/// </summary>
sealed class RecordKeeper : IRecordKeeper, IDisposable
{
    readonly RecordShape[] tables;
    readonly RowFormat[] formats;
    readonly RowSorter[] sorters;

    // On rank 0 alone.
    RecordFile[] files = [];
    LineMerger[] mergers = [];

    RecordKeeper(Model model, OutputFolder folder, bool keepsAll)
    {
        Folder = folder;
        tables = [.. TablesOf(model, keepsAll)];
        Rows = [.. model.Tables.Select(table => keepsAll || table.IsOfResult ? new PendingRows(table.RowBytes) : null)];
        formats = [.. tables.Select(table => new RowFormat(table, model))];
        sorters = [.. Rows.OfType<PendingRows>().Zip(formats, (rows, format) => new RowSorter(rows, format))];
    }

    public PendingRows?[] Rows { get; }

    public OutputFolder Folder { get; }

    /// <summary>On rank 0, once the run has ended.</summary>
    public IEnumerable<ResultFile> Files => files.SelectMany(file => file.WithViews());

    /// <summary>On rank 0.</summary>
    public IEnumerable<RecordsResult> Counts =>
        files.Where((_, table) => !tables[table].IsOfResult).Select(file => new RecordsResult(file.Name, file.Rows));

    /// <summary>Collective.</summary>
    /// <param name="saved">Null for a new run.</param>
    /// <param name="keepsAll">False to keep only the tables that belong to the result.</param>
    public static RecordKeeper Open(
        Model model, RunOptions options, OutputFolder folder, RecordsMark? saved, ITransport transport,
        bool keepsAll = true)
    {
        if (Obstacle(model, options) is { } obstacle) throw AgreedFailureException.BadInput(obstacle);
        var keeper = new RecordKeeper(model, folder, keepsAll);
        transport.OnRoot(() => keeper.WithFiles(saved));
        for (int table = 0; saved is not null && table < keeper.formats.Length; table++)
        {
            int columns = (int)transport.FromRoot(keeper.files.ElementAtOrDefault(table)?.Columns ?? 0);
            if (columns > 0) keeper.formats[table].KeepFirst(columns);
        }

        return keeper;
    }

    public void Pass(long time, ITransport transport) => Pass(time, datedBefore: time, transport);

    public void End(long time, ITransport transport)
    {
        Pass(time + 1, datedBefore: time, transport);
        foreach (LineMerger merger in mergers) merger.End(time);
        foreach (RecordFile file in files) file.Close();
    }

    /// <summary>On rank 0, makes the rows so far durable, for a checkpoint.</summary>
    public RecordsMark Secure()
    {
        TableMark MarkOf(RecordFile file, int table) =>
            new(tables[table].Name, file.Secure(), mergers[table].Held);
        return new(Path.GetFullPath(Folder.Location), [.. files.Select(MarkOf)]);
    }

    public void Dispose()
    {
        foreach (PendingRows? rows in Rows) rows?.Dispose();
        foreach (RecordFile file in files) file.Dispose();
    }

    /// <param name="option">What the user calls the wish for records.</param>
    public static string? Obstacle(Model model, RunOptions options, string option = "--records")
    {
        if (model.Tables.Count == 0) return $"{option}: this model has no tables of records.";
        return (options.Protocol ?? Planner.Claimant(model)) is { IsExact: false }
            ? $"{option} needs an exact protocol, which follows one path through model time, and no --repeat."
            : null;
    }

    /// <summary>Whether a run that saves its result has rows to keep, even without <c>--records</c>.</summary>
    public static bool IsNeededForResult(Model model, RunOptions options) =>
        model.Tables.Exists(table => table.IsOfResult) && Obstacle(model, options) is null;

    /// <summary>Whether a run was begun without <c>--records</c>.</summary>
    public static bool HasOnlyResult(RecordsMark saved, Model model) =>
        model.Tables.Count > saved.Tables.Length && Fits(saved, TablesOf(model, keepsAll: false));

    static IEnumerable<RecordShape> TablesOf(Model model, bool keepsAll) =>
        model.Tables.Where(table => keepsAll || table.IsOfResult);

    static bool Fits(RecordsMark saved, IEnumerable<RecordShape> tables) =>
        saved.Tables.Select(table => table.Name).SequenceEqual(tables.Select(table => table.Name));

    static Lines Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        return Lines.Read(ref reader);
    }

    RecordKeeper WithFiles(RecordsMark? saved)
    {
        if (saved is not null && !Fits(saved, tables))
            throw new BadInputException("The model's tables of records are not those that the run began with.");
        files = [.. tables.Zip(formats, (table, format) => new RecordFile(Folder, table, format.Header))];
        mergers = [.. files.Select((file, table) => new LineMerger(file, saved?.Tables[table].Held ?? new()))];
        for (int table = 0; saved is not null && table < files.Length; table++)
            files[table].GoOnFrom(saved.Tables[table].Written, saved.Folder);
        return this;
    }

    void Pass(long writtenBefore, long datedBefore, ITransport transport)
    {
        for (int table = 0; table < sorters.Length; table++)
        {
            Lines own = sorters[table].Take(writtenBefore);
            byte[][] all = transport.Gather(transport.Rank == 0 ? [] : Packing.Pack(own.Write));
            if (transport.Rank == 0) mergers[table].Merge([own, .. all.Skip(1).Select(Unpack)], datedBefore);
        }
    }
}
