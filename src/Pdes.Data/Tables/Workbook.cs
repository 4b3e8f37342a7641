using System.Text;
using ExcelDataReader;

namespace Pdes.Data.Tables;

/// <summary>Takes the wanted sheet out of an xlsx or xls workbook, so that it is read as any other table is.</summary>
sealed class Workbook
{
    const int RowsSearched = 500;

    readonly DataFile file;
    readonly TableHints hints;
    readonly byte[] bytes;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    Workbook(DataFile file, TableHints hints)
    {
        (this.file, this.hints) = (file, hints);
        var copy = new MemoryStream();
        using (Stream stored = file.Open()) stored.CopyTo(copy);
        bytes = copy.ToArray();
    }

    /// <summary>The file itself if it is no workbook.</summary>
    /// <param name="headers">Those that the sheet must have.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static (DataFile File, TableHints Hints) TableIn(
        DataFile file, TableHints hints, string[] headers, ReadLog log)
    {
        if (file.Start is not ([(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..]))
        {
            return hints.Sheet is null
                ? (file, hints)
                : throw new InvalidDataException($"'{file.Path}' is no workbook, so it has no 'sheet'");
        }

        SheetText sheet = new Workbook(file, hints).Find(headers);
        if (sheet.HiddenRows > 0)
            log.Note(
                $"{sheet.HiddenRows:N0} rows are hidden in the sheet, and were read too. To pick rows, use 'where'.");
        Separator? separator = sheet.Width > 1 ? Separator.Tab : hints.Separator;
        return (new(file.Path, sheet.ToUtf8()), hints with { Sheet = null, Separator = separator });
    }

    SheetText Find(string[] headers)
    {
        SheetText[] tops = Read(RowsSearched, _ => true);
        int chosen = hints.Sheet is { } named ? IndexOf(named, tops) : OnlyOneWith(headers, tops);
        return Read(int.MaxValue, index => index == chosen)[0];
    }

    int IndexOf(string named, SheetText[] tops)
    {
        int index = Array.FindIndex(tops, top => top.Name.Equals(named.Trim(), StringComparison.OrdinalIgnoreCase));
        if (index < 0) index = Headers.IndexOf(named) ?? -1;
        if (index >= 0 && index < tops.Length) return index;
        throw new InvalidDataException($"'{file.Path}' has no sheet '{named}'. Its sheets are {Listed(tops)}");
    }

    int OnlyOneWith(string[] headers, SheetText[] tops)
    {
        SheetText[] filled = Array.FindAll(tops, top => top.Width > 0);
        SheetText[] fitting = Array.FindAll(filled, top => headers is [] || top.Lines.Exists(HasHeaders));
        if ((filled is [_] ? filled : fitting) is [var only]) return Array.IndexOf(tops, only);
        if (filled is []) throw new InvalidDataException($"'{file.Path}' is empty");
        throw new InvalidDataException(fitting is []
            ? $"no sheet of '{file.Path}' has the column '{string.Join("' and '", headers)}'. "
                + $"Its sheets are {Listed(filled)}; name one with 'sheet'"
            : $"'{file.Path}' has several such sheets: {Listed(fitting)}. Say which with 'sheet'");

        bool HasHeaders(string line)
        {
            var row = new Row();
            new Splitter(Separator.Tab).Split(line, 0, row, Quoting.Literal);
            return Headers.HasAll(headers, row);
        }
    }

    SheetText[] Read(int mostRows, Predicate<int> isWanted)
    {
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<SheetText>();
            for (int index = 0; index == 0 || reader.NextResult(); index++)
                if (isWanted(index)) sheets.Add(SheetText.Read(reader, mostRows, hints.DecimalMark ?? '.'));
            return [.. sheets];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The library lets through whatever a damaged file brings about.
            throw new InvalidDataException($"'{file.Path}' cannot be read as a workbook. If it is one, save it again "
                + "as xlsx with no password, or as CSV; an archive must be unpacked");
        }
    }

    static string Listed(SheetText[] sheets) => string.Join(", ", sheets.Select(sheet => $"'{sheet.Name}'"));
}
