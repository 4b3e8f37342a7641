namespace Pdes.Hosting.Records;

/// <summary>The files of a run's tables: the rows of its handlers, and behind them those of its report.</summary>
static class ReportTables
{
    /// <param name="streamed">The drafts that the handlers' rows have gone to.</param>
    public static IEnumerable<ResultFile> FilesOf(Model model, IEnumerable<ReportTable> tables, ResultFile[] streamed)
    {
        Dictionary<string, ResultFile> files = model.Tables.SelectMany(RecordFile.NamesOf)
            .ToDictionary(name => name, name => new ResultFile(name, Write: null));
        foreach (ResultFile draft in streamed) files[draft.Name] = draft;
        foreach (ReportTable table in tables)
        {
            string name = RecordFile.NameOf(table.Shape);
            string? draft = files.GetValueOrDefault(name)?.Draft;
            files[name] = new(name, stream => Write(table, model, stream, hasHeader: draft is null)) { Draft = draft };
        }

        return files.Values;
    }

    static unsafe void Write(ReportTable table, Model model, Stream stream, bool hasHeader)
    {
        var format = new RowFormat(table.Shape, model);
        var buffered = new BufferedStream(stream, 1 << 16);
        if (hasHeader) buffered.Write(format.Header);
        byte[] line = new byte[format.MostBytes];
        foreach (byte[] row in table.Rows)
            fixed (byte* bytes = row) buffered.Write(line, 0, format.Write(bytes, line));
        buffered.Flush();
    }
}
