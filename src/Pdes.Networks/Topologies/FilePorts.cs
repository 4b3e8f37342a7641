namespace Pdes.Networks.Topologies;

/// <summary>The port keys that the links of a topology's file have as columns or attributes.</summary>
sealed class FilePorts
{
    const double Blank = double.NaN;

    // Topology Zoo's name for a rate in bits a second.
    const string ZooRate = "LinkSpeedRaw";

    readonly DataRows rows;
    readonly PortKeys ports;
    readonly Column<double>[] rates, lengths;
    readonly Column<double> delays, weights, buffers, sharedBuffers, alphas, thresholds;
    readonly Column<string> schedulers, aqms;
    readonly double rateUnit, delayUnit;

    /// <param name="keys">Those of <c>topology</c>, which may name other columns and give their units.</param>
    public FilePorts(ScenarioKeys keys, DataRows rows, PortKeys ports)
    {
        this.rows = rows;
        this.ports = ports;
        rates = Columns("rate", ["rate", ZooRate], (name, blank) => rows.BitRate(name, blank));
        delays = Columns("delay", ["delay"], (name, blank) => rows.Time(name, fallback: blank))[0];
        string[] ofLength = ["length", "dist", "distance"];
        lengths = Columns("length", ofLength, (name, blank) => rows.Number(name, 0, fallback: blank));
        weights = Columns("weight", ["weight"], (name, blank) => rows.Number(name, 0, fallback: blank))[0];
        buffers = rows.Bytes("buffer", min: 1, Blank);
        sharedBuffers = rows.Bytes("shared_buffer", min: 1, Blank);
        alphas = rows.Number("alpha", min: 1e-9, fallback: Blank);
        thresholds = rows.Bytes("ecn", min: 0, Blank);
        schedulers = rows.Text("scheduler", "");
        aqms = rows.Text("aqm", "");
        rateUnit = keys.Has("rate_unit") ? keys.BitRate("rate_unit") : 1;
        delayUnit = keys.Has("delay_unit") ? keys.PositiveTime("delay_unit") : 1;
        UsesLengths = keys.Flag("lengths", fallback: true);

        // A column that the user has named must be there.
        Column<double>[] Columns(string key, string[] usual, Func<string, double?, Column<double>> ask) =>
            keys.Has(key) ? [ask(keys.Text(key), null)] : Array.ConvertAll(usual, name => ask(name, Blank));
    }

    public bool UsesLengths { get; }

    public double? OwnDelay(int row) => Given(delays, row) * delayUnit;

    public double? OwnRate(int row) => FirstGiven(rates, row) * rateUnit;

    public double? Km(int row) => FirstGiven(lengths, row);

    /// <summary>All but the delay, which may have to be worked out.</summary>
    public PortRules Over(PortRules usual, int row)
    {
        if (OwnRate(row) == 0) rows.Reject(row, "the rate must be above 0");
        return usual with
        {
            Rate = OwnRate(row) ?? usual.Rate,
            Weight = Given(weights, row) ?? usual.Weight,
            Buffer = LimitOf(buffers, "buffer", row) ?? usual.Buffer,
            SharedBuffer = LimitOf(sharedBuffers, "shared_buffer", row) ?? usual.SharedBuffer,
            Alpha = Given(alphas, row) ?? usual.Alpha,
            Ecn = (long?)Given(thresholds, row) ?? usual.Ecn,
            Scheduler = SchedulerOf(row, usual),
            Aqm = AqmOf(row, usual),
        };
    }

    static double? Given(Column<double> column, int row) => double.IsNaN(column[row]) ? null : column[row];

    static double? FirstGiven(Column<double>[] columns, int row) =>
        columns.Select(column => Given(column, row)).FirstOrDefault(value => value is not null);

    Limit? LimitOf(Column<double> column, string name, int row) => Given(column, row) is { } bytes
        ? new((long)Math.Min(bytes, PortRules.Unlimited), problem => rows.Reject(row, $"{name} {problem}"))
        : null;

    /// <summary>A cell has no room for parameters, so the same name as the top level's has those of that.</summary>
    Catalogs.Choice SchedulerOf(int row, PortRules usual)
    {
        string name = schedulers[row];
        if (name.Length == 0 || name.Equals(usual.Scheduler.Name, StringComparison.OrdinalIgnoreCase))
            return usual.Scheduler;
        if (ports.Schedulers.BuiltIn(name) is { } builtIn) return builtIn;
        rows.Reject(row, $"unknown scheduler '{name}'. Known: {string.Join(", ", ports.Schedulers.BuiltInNames)}");
        return usual.Scheduler;
    }

    /// <inheritdoc cref="SchedulerOf"/>
    Aqm? AqmOf(int row, PortRules usual)
    {
        string name = aqms[row].ToLowerInvariant();
        if (name.Length == 0) return usual.Aqm;
        if (!PortKeys.AqmNames.Contains(name))
            rows.Reject(row, $"unknown aqm '{name}'. Known: {string.Join(", ", PortKeys.AqmNames)}");
        Aqm? named = PortKeys.UsualAqm(name);
        return named?.GetType() == usual.Aqm?.GetType() ? usual.Aqm : named;
    }
}
