import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
        ('itembank', '0009_authors'),
    ]

    operations = [
        migrations.AddField(
            model_name='auditentry',
            name='bank',
            field=models.ForeignKey(db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.bank'),
        ),
        migrations.CreateModel(
            name='BankGroup',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='itembank.bank')),
                ('group', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auth.group')),
            ],
            options={
                'verbose_name': 'access to a bank',
                'default_permissions': (),
            },
        ),
        migrations.AddField(
            model_name='bank',
            name='groups',
            field=models.ManyToManyField(blank=True, related_name='+', through='itembank.BankGroup', to='auth.group', verbose_name='groups with access'),
        ),
        migrations.AddConstraint(
            model_name='bankgroup',
            constraint=models.UniqueConstraint(fields=('bank', 'group'), name='itembank_bankgroup_unique'),
        ),
    ]
