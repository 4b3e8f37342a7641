using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Pdes.Data.Tables;

/// <summary>One sheet of a workbook as a table with tabs, whose lines are the sheet's rows.</summary>
/// <param name="HiddenRows">Those with anything in them.</param>
sealed partial record SheetText(string Name, List<string> Lines, int Width, int HiddenRows)
{
    // A time of day or a length of time is stored as a day just after one of these.
    static readonly DateTime WindowsEpoch =
        new(1899, 12, 31), MacEpoch = new(1904, 1, 1), FirstRealDate = new(1910, 1, 1);

    /// <summary>
    /// The reader's present sheet. Numbers get the decimal mark that the user has named for its text.
    /// </summary>
    public static SheetText Read(IExcelDataReader reader, int mostRows, char decimalMark)
    {
        var lines = new List<string>();
        int width = 0, hidden = 0;
        string[] cells = new string[reader.FieldCount];
        while (lines.Count < mostRows && reader.Read())
        {
            for (int column = 0; column < cells.Length; column++) cells[column] = CellOf(reader, column, decimalMark);
            int filled = 1 + Array.FindLastIndex(cells, cell => cell.Length > 0);
            lines.Add(string.Join('\t', cells, 0, filled));
            width = Math.Max(width, filled);
            if (filled > 0 && reader.RowHeight == 0) hidden++;
        }

        return new(reader.Name, lines, width, hidden);
    }

    /// <summary>Rows are padded with empty cells, as a spreadsheet does when it saves text.</summary>
    public byte[] ToUtf8()
    {
        var text = new MemoryStream();
        using (var writer = new StreamWriter(text, Encoding.UTF8))
        {
            foreach (string line in Lines)
            {
                writer.Write(line);
                if (line.Length > 0) writer.Write(new string('\t', Width - 1 - line.AsSpan().Count('\t')));
                writer.Write('\n');
            }
        }

        return text.ToArray();
    }

    static string CellOf(IExcelDataReader reader, int column, char decimalMark) => reader.GetValue(column) switch
    {
        null => "",
        double number => NumberOf(number).Replace('.', decimalMark),
        DateTime moment => MomentOf(moment, reader.GetNumberFormatString(column) ?? ""),
        TimeSpan length => LengthOf(length),
        string text => Quoted(text.ReplaceLineEndings(" ").Replace('\t', ' ')),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>A spreadsheet shows 15 digits. With just three decimals, the point could be taken to group.</summary>
    static string NumberOf(double number)
    {
        string text = number.ToString(double.IsInteger(number) ? "0" : "G15", CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] && !text.Contains('E', StringComparison.Ordinal) ? $"{text}0" : text;
    }

    static string MomentOf(DateTime moment, string format)
    {
        if (moment < FirstRealDate) return LengthOf(moment - (moment.Year >= MacEpoch.Year ? MacEpoch : WindowsEpoch));
        bool isDay = moment.TimeOfDay == TimeSpan.Zero && !Hours().IsMatch(format);
        return moment.ToString(isDay ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture);
    }

    static string LengthOf(TimeSpan stored)
    {
        var length = TimeSpan.FromMilliseconds(Math.Round(Math.Abs(stored.TotalMilliseconds)));
        string rest =
            length.ToString(length.Milliseconds == 0 ? @"mm\:ss" : @"mm\:ss\.fff", CultureInfo.InvariantCulture);
        return $"{(stored < TimeSpan.Zero ? "-" : "")}{(long)length.TotalHours}:{rest}";
    }

    static string Quoted(string text) => text.Contains('"', StringComparison.Ordinal)
        ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : text;

    [GeneratedRegex(@"[hH]+\W")]
    private static partial Regex Hours();
}
