namespace Pdes.Networks.Topologies;

/// <summary>The nodes of a topology's file, with their names and where they lie.</summary>
sealed class FileNodes
{
    const double EarthRadiusKm = 6371;

    readonly Dictionary<string, int> indexById = [];
    readonly List<(double Longitude, double Latitude)?> positions = [];
    readonly NodeList nodes;

    public FileNodes(DataRows rows, NodeList nodes)
    {
        this.nodes = nodes;
        Column<string> ids = rows.Text("id");
        Column<string>[] labels = [rows.Text("label", ""), rows.Text("name", ""), ids];
        (Column<double> X, Column<double> Y)[] pairs =
            [Pair("longitude", "latitude"), Pair("lon", "lat"), Pair("x", "y")];
        (Column<double> xs, Column<double> ys) = pairs.FirstOrDefault(pair => pair.X.IsInFile, pairs[^1]);

        // A drawing program's x and y are in pixels, or between -1 and 1.
        bool areDegrees = !xs.Any(x => Math.Abs(x) > 180) && !ys.Any(y => Math.Abs(y) > 90)
            && (xs != pairs[^1].X || xs.Concat(ys).Any(value => Math.Abs(value) > 1));
        double narrowing = areDegrees ? double.CosPi(ys.Where(double.IsFinite).DefaultIfEmpty().Average() / 180) : 1;
        nodes.IsGeographic = true;
        for (int row = 0; row < ids.Count; row++)
        {
            if (!indexById.TryAdd(ids[row], row)) rows.Reject(row, $"another node has the id '{ids[row]}'");
            bool isPlaced = double.IsFinite(xs[row] + ys[row]);
            positions.Add(isPlaced && areDegrees ? (xs[row], ys[row]) : null);
            string label = labels.First(column => column[row].Length > 0)[row];
            string name = nodes.IsTaken(label) ? $"{label} ({ids[row]})" : label;
            nodes.AddAlias(ids[row], nodes.Add(name, isHost: true, isPlaced ? (xs[row] * narrowing, ys[row]) : null));
        }

        IsListed = ids.Count > 0;

        (Column<double>, Column<double>) Pair(string x, string y) =>
            (rows.Number(x, fallback: double.NaN), rows.Number(y, fallback: double.NaN));
    }

    /// <summary>False where the nodes are known only as the ends of links, as in a table.</summary>
    bool IsListed { get; }

    /// <summary>Null after an error.</summary>
    public int? Find(DataRows rows, Column<string> ids, int row)
    {
        string id = ids[row];
        if (indexById.TryGetValue(id, out int node)) return node;
        if (!IsListed) return indexById[id] = nodes.Add(id, isHost: true);

        // Some files name the ends by their labels, though the nodes have numbers.
        return nodes.Read(rows, ids, row);
    }

    /// <summary>Along the great circle; null unless both have a longitude and a latitude.</summary>
    public double? KmBetween(int one, int other)
    {
        if (!IsListed || positions[one] is not { } from || positions[other] is not { } to) return null;
        double north = double.SinPi((to.Latitude - from.Latitude) / 360);
        double east = double.SinPi((to.Longitude - from.Longitude) / 360);
        double widths = double.CosPi(from.Latitude / 180) * double.CosPi(to.Latitude / 180);
        double km = 2 * EarthRadiusKm * Math.Asin(Math.Min(1, Math.Sqrt(north * north + widths * east * east)));

        // To the metre, as the last bits of these functions differ between hosts.
        return Math.Round(km, 3);
    }
}
