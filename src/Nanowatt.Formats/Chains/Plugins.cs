using System.Reflection;
using Nanowatt.Chains;

namespace Nanowatt.Formats.Chains;

/// <summary>Loads users' own blocks. A chain file never does that: only a call does.</summary>
public static class Plugins
{
    /// <summary>Loads a .NET assembly, which runs its code, and registers its blocks.</summary>
    /// <exception cref="NanowattException">The file is no plug-in, or one of its blocks is faulty.</exception>
    public static void Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new NanowattException(path, "there is no such plug-in. Build its project, and name the .dll.");
        }

        try
        {
            BlockType.Register(Assembly.LoadFrom(path));
        }
        catch (NanowattException error)
        {
            throw new NanowattException(path, error.Message, error);
        }
        catch (BadImageFormatException error)
        {
            throw new NanowattException(path, "this is no .NET assembly. Name the .dll that the build makes.", error);
        }
        catch (Exception error)
            when (error is ReflectionTypeLoadException or FileLoadException or TargetInvocationException)
        {
            var cause = (error as ReflectionTypeLoadException)?.LoaderExceptions[0] ?? error.InnerException ?? error;
            const string Remedy = "Build it against this release, and keep the libraries that it needs beside it.";
            throw new NanowattException(path, $"it does not load: {cause.Message.Trim()} {Remedy}", error);
        }
    }
}
