package netfs

import "golang.org/x/sys/unix"

// Magic numbers of cluster file systems that the kernel's own headers lack.
const (
	lustre = 0x0bd00bd0
	gpfs   = 0x47504653
	beegfs = 0x19830326
)

// Holds reports whether a network file system holds dir. FUSE counts, since sshfs and its like use it.
func Holds(dir string) bool {
	var fs unix.Statfs_t
	if unix.Statfs(dir, &fs) != nil {
		return false
	}
	switch uint32(fs.Type) {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.CEPH_SUPER_MAGIC,
		unix.AFS_SUPER_MAGIC, unix.AFS_FS_MAGIC, unix.V9FS_MAGIC, unix.FUSE_SUPER_MAGIC, lustre, gpfs, beegfs:
		return true
	}
	return false
}
