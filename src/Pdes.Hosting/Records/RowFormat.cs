using System.Globalization;
using System.Text;
using Pdes.Native;

namespace Pdes.Hosting.Records;

/// <summary>Turns the rows of one table into lines of CSV.</summary>
sealed unsafe class RowFormat
{
    const int MostNumberBytes = 48;

    readonly byte[][] labels;
    readonly TickFormat ticks;
    Cell[] cells;

    public RowFormat(RecordShape table, Model model)
    {
        RecordColumn[] columns = table.FindColumns();
        Header = Encoding.UTF8.GetBytes($"{string.Join(',', columns.Select(column => column.Name))}\n");
        labels = [.. model.Labels.Select(text => Encoding.UTF8.GetBytes(CsvTable.Escaped(text)))];
        ticks = new(model.Time);
        cells = Array.ConvertAll(columns, CellOf);
        MostBytes = cells.Sum(cell => 1 + MostBytesOf(cell));
    }

    enum Kind
    {
        Signed,
        Unsigned,
        Flag,
        Single,
        Double,
        Decimal,
        Ticks,
        Label,
    }

    public byte[] Header { get; }

    /// <summary>Of one line.</summary>
    public int MostBytes { get; }

    /// <summary>Leaves out the columns after so many.</summary>
    public void KeepFirst(int columns) => cells = [.. cells.Take(columns)];

    /// <summary>Returns the length of the line.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Write(byte* row, Span<byte> line)
    {
        int length = 0;
        foreach (Cell cell in cells)
        {
            if (cell.HasValue(row)) length += Write(cell, row + cell.Offset, line[length..]);
            line[length] = (byte)',';
            length++;
        }

        line[length - 1] = (byte)'\n';
        return length;
    }

    static Cell CellOf(RecordColumn column)
    {
        Type type = column.Type;
        var cell = new Cell(KindOf(type), column.Offset, FieldLayout.SizeOf(type), column.Conditions);
        if (!type.IsEnum) return cell;
        foreach (Enum member in Enum.GetValues(type))
            cell.Members.TryAdd(BitsOf(member), Encoding.UTF8.GetBytes(Names.Snake(member)));
        return cell;

        long BitsOf(Enum member) => cell.Kind == Kind.Signed
            ? Convert.ToInt64(member, CultureInfo.InvariantCulture)
            : (long)Convert.ToUInt64(member, CultureInfo.InvariantCulture);
    }

    static Kind KindOf(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.SByte or TypeCode.Int16 or TypeCode.Int32 or TypeCode.Int64 => Kind.Signed,
        TypeCode.Byte or TypeCode.UInt16 or TypeCode.UInt32 or TypeCode.UInt64 => Kind.Unsigned,
        TypeCode.Boolean => Kind.Flag,
        TypeCode.Single => Kind.Single,
        TypeCode.Double => Kind.Double,
        TypeCode.Decimal => Kind.Decimal,
        _ => type == typeof(Ticks) ? Kind.Ticks : Kind.Label,
    };

    [MethodImpl(AggressiveInlining)]
    static int Copy(ReadOnlySpan<byte> text, Span<byte> to)
    {
        text.CopyTo(to);
        return text.Length;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static int Number<T>(T number, Span<byte> to) where T : IUtf8SpanFormattable
    {
        number.TryFormat(to, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    [MethodImpl(AggressiveInlining)]
    static int Whole(Cell cell, byte* value, Span<byte> to)
    {
        long bits = cell.Bytes switch { 1 => *value, 2 => *(ushort*)value, 4 => *(uint*)value, _ => *(long*)value };
        int unusedBits = 64 - 8 * cell.Bytes;
        if (cell.Kind == Kind.Signed) bits = bits << unusedBits >> unusedBits;
        if (cell.Members.Count > 0 && cell.Members.TryGetValue(bits, out byte[]? name)) return Copy(name, to);
        return bits >= 0 || cell.Kind == Kind.Unsigned ? Digits.Write((ulong)bits, to) : Number(bits, to);
    }

    [MethodImpl(AggressiveInlining)]
    int Write(Cell cell, byte* value, Span<byte> to) => cell.Kind switch
    {
        Kind.Signed or Kind.Unsigned => Whole(cell, value, to),
        Kind.Ticks => ticks.Write(*(long*)value, to),
        Kind.Label => Copy(labels[*(int*)value], to),
        Kind.Flag => Copy(*(bool*)value ? "true"u8 : "false"u8, to),
        Kind.Single => Number(*(float*)value, to),
        Kind.Double => Number(*(double*)value, to),
        _ => Number(*(decimal*)value, to),
    };

    int MostBytesOf(Cell cell)
    {
        IEnumerable<byte[]> texts = cell.Kind == Kind.Label ? labels : cell.Members.Values;
        return texts.Select(text => text.Length).Append(MostNumberBytes).Max();
    }

    sealed record Cell(Kind Kind, int Offset, int Bytes, int[] Conditions)
    {
        /// <summary>The names of an enum's values.</summary>
        public Dictionary<long, byte[]> Members { get; } = [];

        [MethodImpl(AggressiveInlining)]
        public bool HasValue(byte* row)
        {
            foreach (int flag in Conditions)
                if (row[flag] == 0) return false;
            return true;
        }
    }
}
