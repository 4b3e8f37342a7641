using System.Reflection;

namespace Pdes.Kernel;

/// <summary>C# cannot narrow a type parameter's constraints by a test, so reflection makes such types.</summary>
static class Narrowing
{
    public static T Construct<T>(Type generic, Type[] typeArguments, params object[] arguments)
    {
        ConstructorInfo constructor = generic.MakeGenericType(typeArguments).GetConstructors()[0];
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
    }
}
