namespace Pdes.Modeling;

/// <summary>Reads the values of an empirical distribution, and any weights, from lists or a file.</summary>
static class EmpiricalKeys
{
    public static Distribution Read(ScenarioKeys keys)
    {
        bool isInFile = keys.Has("file");
        if (isInFile && keys.Has("values")) keys.Reject("values", "give either 'values' or 'file', not both");
        if (!keys.Has("weights"))
            return Distribution.Empirical((isInFile ? DataKeys.Column(keys) : Listed(keys)) ?? [1]);

        int errors = keys.Reading.Errors.Count;
        (double[] values, double[] weights) = isInFile
            ? Columns(keys)
            : (Listed(keys) ?? [], keys.Numbers("weights", 0, double.MaxValue));
        if (keys.HasErrors || keys.Reading.Errors.Count > errors) return Distribution.Constant(1);

        if (weights.Length != values.Length)
            keys.Reject("weights", $"must be as many as the values, which are {values.Length}, not {weights.Length}");
        else if (!Array.Exists(weights, weight => weight > 0))
            keys.Reject("weights", "must not all be 0");
        return keys.HasErrors ? Distribution.Constant(1) : Distribution.Empirical(values, weights);
    }

    static double[]? Listed(ScenarioKeys keys)
    {
        if (keys.Has("values")) return keys.Numbers(keys.InSeconds("values"), 0, double.MaxValue);
        keys.Expected("values", null, "a list of numbers, unless 'file' is given");
        return null;
    }

    static (double[] Values, double[] Weights) Columns(ScenarioKeys keys)
    {
        DataRows rows = DataKeys.Rows(keys);
        if (!keys.Has("column")) keys.Expected("column", null, "the column of the values, as 'weights' is given");
        Column<double> values = rows.Time(DataKeys.OptionalColumn(keys, "column") ?? "");
        Column<double> weights = rows.Number(DataKeys.OptionalColumn(keys, "weights")!, min: 0);
        return ([.. values], [.. weights]);
    }
}
