// All of Node is in libnode. This is what Debian's /usr/bin/node holds, to be linked with the carried loader.
namespace node {
int Start(int argc, char** argv);

struct SnapshotData;
struct SnapshotBuilder {
  static const SnapshotData* GetEmbeddedSnapshotData();
};
const SnapshotData* SnapshotBuilder::GetEmbeddedSnapshotData() { return nullptr; }
}  // namespace node

int main(int argc, char** argv) { return node::Start(argc, argv); }
