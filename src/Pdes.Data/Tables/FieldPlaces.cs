namespace Pdes.Data.Tables;

/// <summary>
/// Where a table has each field. Text and optional fields are read aside: they do not say what a row is, so a label
/// in one still tells a total.
/// </summary>
/// <param name="Judged">With the first field, and those that are not read aside.</param>
/// <param name="Numeric">With the fields that can tell the decimal mark.</param>
/// <param name="Places">For each field, its first column; -1 if the table lacks it.</param>
sealed record FieldPlaces(TableLayout Judged, TableLayout Numeric, int[] Places)
{
    /// <param name="fields">Those that are read aside come last, and of them the optional ones.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static FieldPlaces Find(DataFile file, IReadOnlyList<Field> fields, TableHints hints)
    {
        Field[] required = [.. fields.Where(field => !field.IsOptional)];
        TableLayout found = new LayoutFinder(file, required, hints).Find();
        IEnumerable<Field> optional = fields.Skip(required.Length);
        int[][] places = [.. found.Places, .. optional.Select(field => Optional(field.Columns[0], found, file))];
        int[][] Of(Func<Field, bool> isWanted) =>
            [.. places.Where((columns, field) => field == 0 || (columns[0] >= 0 && isWanted(fields[field])))];

        TableLayout all = found with { LastPlace = places.Max(columns => columns.Max()) };
        return new(
            Judged: all with { Places = Of(field => !field.IsAside), NeedsRows = fields.Any(field => field.IsAside) },
            Numeric: all with { Places = Of(field => field.Meaning != Meaning.Text) },
            [.. places.Select(columns => columns[0])]);
    }

    /// <summary>A sentence for each absent column whose name an unused one nearly has.</summary>
    public IEnumerable<string> NearMisses(IReadOnlyList<Field> fields)
    {
        string[] header = Judged.Header?.ToArray() ?? [];
        int shift = Math.Max(0, Judged.Width - header.Length);
        HashSet<int> used = [.. Places];
        string[] unused = [.. header.Where((_, column) => !used.Contains(column + shift))];
        foreach (string name in Headers.NamesIn(fields.Where((_, field) => Places[field] < 0)).Take(Headers.MostSpelt))
        {
            if (Array.Find(unused, cell => Spelling.IsNearMiss(name, cell) || Extends(cell, name)) is not { } near)
                continue;
            yield return $"There is no column '{name}', so its fallback holds in every row. "
                + $"If the unused column '{near}' is meant, rename it.";
        }

        // As "delay_ms" does "delay".
        static bool Extends(string cell, string name) =>
            cell.StartsWith($"{name}_", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The place of a further column, which a key names.</summary>
    public static int Required(string name, TableLayout layout, DataFile file, string key)
    {
        if (Optional(name, layout, file) is [>= 0 and var place]) return place;
        string advice = layout.Header is { } header ? Spelling.Suggest(name, header.ToArray()) : "It has no header";
        throw new InvalidDataException($"'{file.Path}' has no column '{name}', which '{key}' names. {advice}");
    }

    static int[] Optional(string name, TableLayout layout, DataFile file)
    {
        if (Headers.IndexOf(name) is { } index) return [index < layout.Width ? index : -1];
        if (layout.Header is not { } header) return [-1];

        // Row names have no header, and shift the other columns.
        int shift = Math.Max(0, layout.Width - header.Count);
        return Headers.Find(name, header) switch
        {
            [] => [-1],
            [var only] => [only + shift],
            _ => throw Refusal.At(file.Path, header.Line, $"several columns are named '{name}'"),
        };
    }
}
