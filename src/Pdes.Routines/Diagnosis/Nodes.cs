namespace Pdes.Routines;

/// <summary>Looks through a site's memory, for what is asked too seldom to keep a list of.</summary>
static unsafe class Nodes
{
    public static List<int> OfKind(ref Scene scene, NodeKind kind)
    {
        List<int> found = [];
        for (int node = First(ref scene); node != 0; node = scene.Memory.NodeAfter(node))
            if (scene.Memory.KindOf(node) == kind) found.Add(node);
        return found;
    }

    /// <summary>Whether a hold or a deadline is yet to end, or a shift to begin that someone waits for.</summary>
    public static bool HasFuture(ref Scene scene)
    {
        for (int node = First(ref scene); node != 0; node = scene.Memory.NodeAfter(node))
        {
            NodeKind kind = scene.Memory.KindOf(node);
            if (kind == NodeKind.Strand && scene.Memory.Read<Strand>(node).Timer > 0) return true;
            if (kind == NodeKind.Guard && scene.Memory.Read<Guard>(node).Timer > 0) return true;
        }

        foreach (Pool pool in scene.Stage.Parts.OfType<Pool>())
            if (pool.Waiting > 0 && pool.MostAt(ref scene) > pool.Size) return true;
        return false;
    }

    /// <summary>What a strand waits for, also in its branches.</summary>
    public static List<int> RequestsOf(ref Scene scene, int strand)
    {
        int wait = scene.Memory.Read<Strand>(strand).Wait;
        if (wait == 0) return [];
        if (scene.Memory.KindOf(wait) != NodeKind.Race) return [wait];
        List<int> requests = [];
        foreach (int branch in Races.BranchesOf(ref scene, wait)) requests.AddRange(RequestsOf(ref scene, branch));
        return requests;
    }

    static int First(ref Scene scene) => scene.Stage.FirstNode < scene.Site->WordsUsed ? scene.Stage.FirstNode : 0;
}
