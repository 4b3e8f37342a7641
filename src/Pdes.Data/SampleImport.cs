using Pdes.Data.Captures;
using Pdes.Data.Tables;

namespace Pdes.Data;

/// <summary>Reads a column of measured lengths of time.</summary>
static class SampleImport
{
    const int MostValues = 10_000_000;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static DataColumn Read(string path, ColumnQuery query)
    {
        var file = new DataFile(path);
        if (CaptureReader.IsCapture(file))
            throw new InvalidDataException($"'{path}' is a packet capture, which can only be replayed as a trace");

        var log = new ReadLog(query);
        bool isSpan = query.EndColumns.Count > 0;
        Field[] fields = [new(query.Columns, isSpan ? Meaning.Moment : Meaning.Length), .. WorkSpan.FieldsOf(query)];
        using IRowSource rows = TableReader.Open(file, fields, query.Hints, log, datesMatter: isSpan);
        var amounts = new Amounts(rows, query.Unit);
        WorkSpan? span = isSpan ? new(query, rows, firstField: 1) : null;
        var values = new List<double>();
        while (rows.MoveNext())
        {
            decimal length = span?.Length() ?? amounts.LengthOf(rows.Values[0]);
            if (values.Count == MostValues)
                throw rows.Refuse(rows.Line, $"the file has more than the limit of {MostValues} values");
            values.Add(Decimals.ToDouble(length));
        }

        if (values.Count == 0) throw log.NothingRead(path);
        if (values.Count == 1) log.Note("Only one value was read, so every draw is the same.");
        if (!isSpan) HeaderWords.NoteUnit(rows, field: 0, amounts, log);
        bool isInSeconds = span?.IsInSeconds ?? amounts.AreSeconds;
        return new([.. values], log.Summary(values.Count, values.Min(), values.Max(), isInSeconds));
    }
}
