using Pdes.Fitting;
using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Reads the values of an empirical distribution, and any weights or shares, from lists or a file.</summary>
static class EmpiricalKeys
{
    // Published shares are rounded.
    const double MostRounding = 1e-3;

    public static Distribution Read(ScenarioKeys keys)
    {
        bool isInFile = keys.Has("file");
        bool isCumulative = keys.Has("cumulative");
        bool interpolates = keys.Has("interpolate") && keys.Flag("interpolate", fallback: false);
        if (isInFile && keys.Has("values")) keys.Reject("values", "give either 'values' or 'file', not both");
        if (isCumulative && keys.Has("weights")) keys.Reject("weights", "give either this or 'cumulative', not both");
        if (interpolates && !isCumulative) keys.Reject("interpolate", "needs 'cumulative' shares to draw between");
        if (!isCumulative && !keys.Has("weights"))
            return isInFile ? OfColumn(keys) : Distribution.Empirical(Listed(keys) ?? [1]);

        string key = isCumulative ? "cumulative" : "weights";
        int errors = keys.Reading.Errors.Count;
        DataRows? rows = isInFile ? DataKeys.Rows(keys) : null;
        (double[] values, double[] weights) = rows is not null
            ? Columns(keys, rows, key)
            : (Listed(keys) ?? [], keys.Numbers(key, 0, double.MaxValue));
        if (keys.HasErrors || keys.Reading.Errors.Count > errors) return Distribution.Constant(1);

        if (weights.Length != values.Length)
            keys.Reject(key, $"must be as many as the values, which are {values.Length}, not {weights.Length}");
        else if (!Array.Exists(weights, weight => weight > 0))
            keys.Reject(key, "must not all be 0");
        else if (isCumulative)
            CheckCumulative(keys, rows, values, weights);
        if (keys.HasErrors) return Distribution.Constant(1);
        if (!isCumulative)
        {
            WarnIfCumulative(keys, weights);
            return Distribution.Empirical(values, weights);
        }

        double[] shares = Array.ConvertAll(weights, share => share / weights[^1]);
        return interpolates
            ? Distribution.Interpolated(values, shares)
            : Distribution.Empirical(values, shares.Zip(shares.Prepend(0), (share, before) => share - before));
    }

    static Distribution OfColumn(ScenarioKeys keys)
    {
        bool isIndependent = keys.Has("independent") && keys.Flag("independent", fallback: false);
        double[] values = DataKeys.Column(keys) ?? [1];
        var law = Distribution.Empirical(values);
        if (isIndependent || Dependence.Find(values) is not var (neighbours, factor)) return law;
        keys.Reading.DependentLaws.Add((law,
            $"Do not trust the waits and losses: the rows of {keys.Text("file")} depend on each other, or follow the "
            + $"time of day, and {keys.PathOf("dist")} draws them independently. Means of {neighbours} neighbours "
            + $"vary {Numerals.Roughly(factor)} times as much as chance gives. A trace with fit = true keeps the "
            + "bursts, and the command fit finds rates by the hour. "
            + "If the order of the rows means nothing, set independent = true."));
        return law;
    }

    static double[]? Listed(ScenarioKeys keys)
    {
        if (keys.Has("values")) return keys.Numbers(keys.InSeconds("values"), 0, double.MaxValue);
        keys.Expected("values", null, "a list of numbers, unless 'file' is given");
        return null;
    }

    static (double[] Values, double[] Weights) Columns(ScenarioKeys keys, DataRows rows, string key)
    {
        if (!keys.Has("column")) keys.Expected("column", null, $"the column of the values, as '{key}' is given");
        CellKind kind = keys.Quantity switch
        {
            Quantity.Time => CellKind.Time,
            Quantity.Plain => CellKind.Number,
            _ => CellKind.Bytes,
        };
        Column<double> values =
            rows.Numbers(DataKeys.OptionalColumn(keys, "column") ?? "", kind, 0, double.MaxValue, fallback: null);
        Column<double> weights = rows.Number(DataKeys.OptionalColumn(keys, key)!, min: 0);
        return ([.. values], [.. weights]);
    }

    static bool IsWhole(double share) =>
        Math.Abs(share - 1) <= MostRounding || Math.Abs(share / 100 - 1) <= MostRounding;

    static void WarnIfCumulative(ScenarioKeys keys, double[] weights)
    {
        bool onlyRise = weights[0] < weights[^1] && weights.Zip(weights.Skip(1)).All(pair => pair.First <= pair.Second);
        if (!onlyRise || !IsWhole(weights[^1]) || weights[..^1].Sum() == 0) return;
        keys.Warn(
            $"{keys.PathOf("weights")} only rise and end at {Decimals.Text(weights[^1])}, as cumulative shares do. "
            + "If that is what they are, the answer is wrong: write 'cumulative' in place of 'weights'.");
    }

    static void CheckCumulative(ScenarioKeys keys, DataRows? rows, double[] values, double[] shares)
    {
        for (int row = 1; row < values.Length; row++)
        {
            if (values[row] < values[row - 1]) Refuse(row, "the values must rise", values);
            if (shares[row] < shares[row - 1]) Refuse(row, "cumulative shares must never fall", shares);
        }

        double last = shares[^1];
        if (IsWhole(last)) return;
        keys.Reject("cumulative", $"must end with 1, or with 100 for percentages, but ends with {Decimals.Text(last)}");

        void Refuse(int row, string rule, double[] column)
        {
            string problem = $"{rule}, but {Decimals.Text(column[row])} follows {Decimals.Text(column[row - 1])}";
            if (rows is null) keys.Reject("cumulative", problem);
            else rows.Reject(row, problem);
        }
    }
}
