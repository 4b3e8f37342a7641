namespace Pdes.Models.Routers;

enum Topology
{
    Ring,
    Mesh,
    Torus,
}

/// <summary>How the routers are joined, and the static shortest routes between them.</summary>
sealed class Backbone(Topology topology, int count)
{
    // A ring is a torus of one row.
    readonly int columns = topology == Topology.Torus ? count / RowsOfSquarest(count) : count;

    public IEnumerable<ProcessRange> Neighbours(int router)
    {
        if (topology == Topology.Mesh) return [new(0, count)];
        (int row, int column) = (router / columns, router % columns);
        int rows = count / columns;
        int right = At(row, column + 1), left = At(row, column + columns - 1);
        int below = At(row + 1, column), above = At(row + rows - 1, column);
        int[] around = [right, left, below, above];
        return around.Distinct().Where(other => other != router).Select(other => (ProcessRange)other);
    }

    /// <summary>Along the row first, and then along the column.</summary>
    public int NextHop(int router, int goal)
    {
        if (topology == Topology.Mesh) return goal;
        (int row, int column) = (router / columns, router % columns);
        if (column != goal % columns) return At(row, Towards(column, goal % columns, columns));
        return At(Towards(row, goal / columns, count / columns), column);
    }

    static int RowsOfSquarest(int count) => Enumerable.Range(1, (int)Math.Sqrt(count)).Last(rows => count % rows == 0);

    static int Towards(int from, int to, int around) =>
        (to - from + around) % around <= around / 2 ? from + 1 : from + around - 1;

    int At(int row, int column) => row % (count / columns) * columns + column % columns;
}
