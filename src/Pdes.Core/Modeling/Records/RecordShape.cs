using System.Reflection;

namespace Pdes.Modeling;

/// <param name="Type">A number, a flag, an enum, <see cref="Ticks"/> or a <see cref="Label"/>.</param>
/// <param name="Conditions">The offsets of the flags that must all be set for it to have a value.</param>
sealed record RecordColumn(string Name, Type Type, int Offset, int[] Conditions);

/// <summary>Another form of a table's file, which is made from its CSV text.</summary>
sealed record RecordView(string Extension, Action<TextReader, Stream> Convert);

/// <summary>A table of records: its name, and the columns that its row's fields make.</summary>
sealed class RecordShape
{
    static readonly Type[] CellTypes =
    [
        typeof(bool), typeof(byte), typeof(sbyte), typeof(short), typeof(ushort), typeof(int), typeof(uint),
        typeof(long), typeof(ulong), typeof(float), typeof(double), typeof(decimal), typeof(Ticks), typeof(Label),
    ];

    static readonly string[] OwnFiles = ["metrics", "curves", "periods", "timeseries", "repeats", "sweep"];

    readonly Type row;

    public RecordShape(string name, Type row)
    {
        if (name.Length == 0 || !name.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'))
            throw new ModelException($"The table '{name}' becomes a file. Name it with letters, digits, - and _.");
        Name = name;
        this.row = row;
        Check(row, row.Name);
    }

    public string Name { get; }

    public Type Row => row;

    /// <summary>Whether it is saved with every result, and not only on request.</summary>
    public bool IsOfResult { get; private init; }

    public List<RecordView> Views { get; } = [];

    public int RowBytes => FieldLayout.SizeOf(row);

    public static RecordShape OfResult(string name, Type row) => OwnFiles.Contains(name.ToLowerInvariant())
        ? throw new ModelException($"A table cannot be named '{name}', as a result has its own {name}.csv.")
        : new(name, row) { IsOfResult = true };

    /// <summary>Finding the offsets compiles code, which a run without records need not wait for.</summary>
    public RecordColumn[] FindColumns() => [.. ColumnsOf(row, name: null, offset: 0, conditions: [])];

    static bool IsCell(Type type) => type.IsEnum || CellTypes.Contains(type);

    static FieldInfo[] FieldsOf(Type type) =>
        [.. type.GetFields(FieldLayout.OfInstance).OrderBy(field => field.MetadataToken)];

    static string NameOf(FieldInfo field) => Names.Snake(Names.AsDeclared(field.Name).TrimStart('_'));

    static IEnumerable<RecordColumn> ColumnsOf(Type type, string? name, int offset, int[] conditions)
    {
        if (IsCell(type)) return [new(name ?? "value", type, offset, conditions)];
        int OffsetOf(FieldInfo field) => offset + FieldLayout.OffsetOf(field);
        FieldInfo[] fields = FieldsOf(type);
        if (Nullable.GetUnderlyingType(type) is { } inner)
            return ColumnsOf(inner, name, OffsetOf(fields[1]), [.. conditions, OffsetOf(fields[0])]);
        string prefix = name is null ? "" : $"{name}_";
        return fields.SelectMany(field =>
            ColumnsOf(field.FieldType, prefix + NameOf(field), OffsetOf(field), conditions));
    }

    void Check(Type type, string place)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (IsCell(type)) return;
        bool isTuple = type.IsAssignableTo(typeof(ITuple));
        bool isOurs = type.Assembly == typeof(Model).Assembly;
        bool isRepeated =
            type.IsDefined(typeof(InlineArrayAttribute)) || type.IsDefined(typeof(UnsafeValueTypeAttribute));
        bool isDotnets = type.Assembly == typeof(int).Assembly && !isTuple;
        if (isOurs || isRepeated || isDotnets || FieldsOf(type) is [])
        {
            throw new ModelException($"{place} cannot be written to the table '{Name}'. A row is a struct of numbers, "
                + "flags, enums, Ticks and Labels, each of which may be nullable.");
        }

        foreach (FieldInfo field in FieldsOf(type)) Check(field.FieldType, $"{place}.{Names.AsDeclared(field.Name)}");
    }
}
