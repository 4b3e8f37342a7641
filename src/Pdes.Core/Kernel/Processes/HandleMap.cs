namespace Pdes.Kernel;

/// <summary>Where the handles of lines and slots lie in a value of one type, and in their items.</summary>
sealed class HandleMap
{
    HandleMap()
    {
    }

    public List<(HandleShape Handle, HandleMap OfItem)> Handles { get; } = [];

    /// <summary>Null if no handle may change, as the bits of one are also data: in a union, or a map's key.</summary>
    public static HandleMap? Of(Type type)
    {
        var finder = new Finder();
        HandleMap map = finder.MapOf(new ShapeFinder().Of(type));
        return finder.HasPinnedHandle ? null : map;
    }

    static bool HoldsHandle(Shape shape) => shape.Kind switch
    {
        ShapeKind.Line or ShapeKind.Slots => true,
        ShapeKind.Array => HoldsHandle(shape.Item!),
        _ => shape.Fields.Exists(field => HoldsHandle(field.Shape)),
    };

    sealed class Finder
    {
        readonly Dictionary<Shape, HandleMap> found = [];

        public bool HasPinnedHandle { get; private set; }

        public HandleMap MapOf(Shape shape)
        {
            if (found.TryGetValue(shape, out HandleMap? known)) return known;
            var map = new HandleMap();
            found[shape] = map;
            Add(map, shape, at: 0);
            return map;
        }

        void Add(HandleMap map, Shape shape, int at)
        {
            if (!HoldsHandle(shape)) return;
            bool isKeyedByHandle =
                shape.Kind == ShapeKind.Map && HoldsHandle(shape["entries"].Shape.Item!["Key"].Shape);
            HasPinnedHandle |= isKeyedByHandle || shape.HasOverlappingFields;
            if (shape.Kind is ShapeKind.Line or ShapeKind.Slots)
            {
                map.Handles.Add((new(shape, at), MapOf(shape.Item!)));
            }
            else if (shape.Kind == ShapeKind.Array)
            {
                for (int item = 0; item < shape.Bytes; item += shape.Item!.Bytes) Add(map, shape.Item!, at + item);
            }
            else
            {
                foreach (ShapeField field in shape.Fields) Add(map, field.Shape, at + field.Offset);
            }
        }
    }
}
