namespace Pdes.Models.Queueing;

/// <summary>Which station, class and copy each LP stands for. All copies of a station share an entry.</summary>
sealed class Roster
{
    readonly List<int> firsts = [];
    readonly List<(Station Station, int Class)> entries = [];

    public int Count { get; private set; }

    public (Station Station, int Class, int Copy) this[int id]
    {
        get
        {
            int found = firsts.BinarySearch(id);
            int entry = found >= 0 ? found : ~found - 1;
            return (entries[entry].Station, entries[entry].Class, id - firsts[entry]);
        }
    }

    /// <summary>Gives the next ids to the station's copies.</summary>
    public void Add(Station station, int jobClass)
    {
        firsts.Add(Count);
        entries.Add((station, jobClass));
        Count += station.Copies;
    }
}
