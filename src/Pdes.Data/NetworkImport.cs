using Pdes.Data.Networks;

namespace Pdes.Data;

/// <summary>Gives one part of a network's file as the table that a model has asked for.</summary>
sealed class NetworkImport(string path, List<Element> elements) : IConventionSource
{
    /// <param name="document">Null if the file is a table, which has only links.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static TableCells Read(string path, NetworkDocument? document, TableQuery query)
    {
        if (document is null && query.Part == NetworkPart.Links) return TableImport.Read(path, query);
        List<Element>? elements = query.Part switch
        {
            NetworkPart.Nodes => document?.Nodes,
            NetworkPart.Links => document?.Links,
            _ => document?.Demands,
        };
        return new NetworkImport(path, elements ?? []).Table(query);
    }

    public char FindDecimalMark() => '.';

    public DateOrders FindDateOrder() => DateOrders.Ymd;

    TableCells Table(TableQuery query)
    {
        ColumnCells[] columns = [.. query.Columns.Select(ColumnOf)];
        IEnumerable<WantedColumn> present = query.Columns.Where((_, index) => columns[index].IsPresent);
        string names = string.Join(", ", present.Select(column => column.Name));
        var summary = new DataSummary(query.Source.File, names, elements.Count, Min: 0, Max: 0)
        {
            Contents = $"one for each {Names.Snake(query.Part!.Value)[..^1]}",
        };
        return new(path, [.. elements.Select(element => element.Line)], columns, summary);
    }

    ColumnCells ColumnOf(WantedColumn wanted)
    {
        string name = wanted.Name ?? "";
        if (wanted.IsOptional && elements.TrueForAll(element => element[name] is null)) return new();
        if (!wanted.IsOptional && elements.Find(element => element[name] is null) is { } lacking)
            throw Refusal.At(path, lacking.Line, $"this has no '{name}'. It has {Spelling.Listed([.. lacking.Names])}");
        if (wanted.Kind == CellKind.Text) return new() { Texts = elements.ConvertAll(element => element[name] ?? "") };

        var reader = new CellReader(new() { DecimalMark = '.' }, this);
        List<double> numbers = elements.ConvertAll(element => NumberOf(element, wanted, reader));
        if (wanted.Kind != CellKind.Whole) return new() { Numbers = numbers };
        return new()
        {
            Wholes = numbers.ConvertAll(whole => double.IsNaN(whole) ? ColumnCells.BlankWhole : (long)whole),
        };
    }

    /// <summary>NaN for a blank.</summary>
    double NumberOf(Element element, WantedColumn wanted, CellReader reader)
    {
        string text = element[wanted.Name!] ?? "";
        if (wanted.IsOptional && Cells.IsMissing(text)) return double.NaN;
        try
        {
            Value value = reader.Read(text, TableImport.MeaningOf(wanted.Kind)) is { Form: not Form.Date } read
                ? read
                : throw new CellException("is not a number");
            if (wanted.Kind == CellKind.Whole && !decimal.IsInteger(value.Amount))
                throw new CellException("is not a whole number");
            return Decimals.ToDouble(value.Amount);
        }
        catch (CellException error)
        {
            throw Refusal.At(path, element.Line, $"{Cells.Quote(text)} {error.Message} ('{wanted.Name}')");
        }
    }
}
